/**:
  ros__parameters:
    rate: 10
