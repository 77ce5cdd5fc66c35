uint8 EMPTY=0
uint8 LOW=1
uint8 OK=2

builtin_interfaces/Time stamp
# One of the constants above.
uint8 state
float32 litres
