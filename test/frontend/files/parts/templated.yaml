/**:
  ros__parameters:
    wheels: $(var n)
    home: $(dirname)
