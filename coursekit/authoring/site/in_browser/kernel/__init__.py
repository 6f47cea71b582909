"""Runs in the browser as `in_browser_kernel`, and fits JupyterLite's kernel to the course."""
