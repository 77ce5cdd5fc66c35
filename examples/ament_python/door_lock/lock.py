"""Reads one code from each line of its input, and opens for the right one."""

import sys

CODE = '2468'


def main() -> None:
    try:
        print('locked')
        for line in sys.stdin:
            print('open' if line.strip() == CODE else 'wrong code')
    except KeyboardInterrupt:
        pass


if __name__ == '__main__':
    main()
