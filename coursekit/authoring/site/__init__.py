"""`sirlib site`: the course as static files, made from the notebooks.

`contents` lists what is published, and where. `pages` is for reading, `in_browser` for running, and
`slides` for lecturing.
"""
