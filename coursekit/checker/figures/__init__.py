"""A figure is drawn by `run_drawing`, read by `read_figure` and judged by `judge_figure`.

That asks `traces` whether a curve is the right one, and `labels` whether the axes are well named.
"""
