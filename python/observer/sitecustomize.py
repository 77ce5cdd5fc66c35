"""Tells launchtest's watch mode which files this Python uses. A copy of it stands first on PYTHONPATH."""

# Whatever is imported here, a program has without asking. So it is only what Python has loaded by now.
import os
import sys

_FOLDER = os.path.dirname(__file__)
_JOURNAL = os.path.join(_FOLDER, 'journal')
_STANDARD_LIBRARY = os.path.dirname(os.__file__) + os.sep
_noted: 'set[bytes]' = set()


def _note(use: str, given: object) -> None:
    if not isinstance(given, (str, bytes, os.PathLike)):
        return
    path = os.path.abspath(os.fsdecode(given))
    entry = os.fsencode(f'{use} {path}\0')
    if entry in _noted or path.startswith((_FOLDER, _STANDARD_LIBRARY, '/proc/')):
        return
    _noted.add(entry)
    # It is not kept open, since a program may close descriptors that it does not know, and use their numbers.
    journal = os.open(_JOURNAL, os.O_WRONLY | os.O_APPEND)
    try:
        os.write(journal, entry)
    finally:
        os.close(journal)


def _note_open(given: object, flags: int) -> None:
    use = 'written' if flags & (os.O_WRONLY | os.O_RDWR) else 'read'
    if not isinstance(given, str) or '__pycache__' not in given:
        _note(use, given)
    elif use == 'read':
        # A module's source is not opened while its compilation is up to date.
        cache, name = os.path.split(given)
        _note(use, os.path.join(os.path.dirname(cache), name.partition('.')[0] + '.py'))


def _note_program(program: object) -> None:
    if isinstance(program, (str, os.PathLike)) and os.sep in os.fsdecode(program):
        _note('read', program)


def _audit(event: str, args: 'tuple[object, ...]') -> None:
    try:
        if event == 'open' and isinstance(args[2], int):
            _note_open(args[0], args[2])
        elif event == 'import':
            # It names a file only for an extension module.
            _note('read', args[1])
        elif event in ('subprocess.Popen', 'os.exec', 'os.posix_spawn', 'ctypes.dlopen'):
            _note_program(args[0])
    except Exception:
        # An error here would be raised in the program, as if by its own call.
        pass


class _MissingModules:
    """The last finder of modules, which is asked only for those that the others do not have."""

    @staticmethod
    def find_spec(name: str, path: object = None, target: object = None) -> None:
        stem = name.rpartition('.')[2]
        try:
            for folder in path if isinstance(path, list) else sys.path:
                _note('sought', os.path.join(folder, f'{stem}.py'))
                _note('sought', os.path.join(folder, stem, '__init__.py'))
        except Exception:
            # The import is to fail in its own way.
            pass


def _load_hidden_module() -> None:
    """Load the `sitecustomize` that Python would have found without this one."""
    sys.path[:] = [entry for entry in sys.path if entry != _FOLDER]
    this = sys.modules.pop(__name__)
    try:
        __import__(__name__)
    except ModuleNotFoundError as error:
        if error.name != __name__:
            raise
    finally:
        sys.modules.setdefault(__name__, this)


try:
    _load_hidden_module()
finally:
    if sys.version_info >= (3, 8):
        sys.addaudithook(_audit)
        sys.meta_path.append(_MissingModules())
