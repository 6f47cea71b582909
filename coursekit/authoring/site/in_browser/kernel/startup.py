"""IPython runs this in the student's namespace, so it must leave no name behind."""

if __name__ == "__main__":
    __import__("in_browser_kernel.cells").cells.start()
