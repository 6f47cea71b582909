"""IPython runs this in the student's namespace, so it must leave no name behind."""

if __name__ == "__main__":
    # The notebook's folder goes last, since each look into it is a request to the page.
    __import__("sys").path.sort(key=lambda folder: folder == "")
    __import__("in_browser_kernel.cells").cells.start()
