from setuptools import setup

setup(
    name='door_lock',
    version='0.1.0',
    packages=['door_lock'],
    data_files=[
        ('share/ament_index/resource_index/packages', ['resource/door_lock']),
        ('share/door_lock', ['package.xml']),
    ],
    entry_points={'console_scripts': ['lock = door_lock.lock:main']},
    # Without this, colcon runs unittest and not pytest.
    extras_require={'test': ['pytest']},
)
