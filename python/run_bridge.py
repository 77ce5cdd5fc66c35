"""Runs one launch file with the installed `launch` package. launchtest starts this program."""

# If a launch file uses multiprocessing, its children import this file again.
if __name__ == '__main__':
    from launchtest_bridge.main import main
    main()
