"""Run in a notebook's kernel: move every slider to both ends, through its real callback.

With `corners`, every combination of ends is tried too.
"""


def move_sliders(corners):
    import gc
    import itertools
    from unittest import mock

    import ipywidgets
    from IPython import get_ipython

    from sirlib.sliders.explorer import Explorer

    def ends(control):
        if isinstance(control, ipywidgets.FloatLogSlider):
            return control.base**control.min, control.base**control.max
        if isinstance(control, ipywidgets.Checkbox):
            return False, True
        if hasattr(control, "options"):
            return control._options_values
        return (control.min, control.max) if hasattr(control, "min") else ()

    moved = 0
    for widget in [o for o in gc.get_objects() if type(o) in (Explorer, ipywidgets.interactive)]:
        if isinstance(widget, Explorer):
            assert widget.error is None, widget
            start = widget.image.value, widget.numbers
            for name, slider in widget.sliders.items():
                seen = []
                for end in ends(slider):
                    slider.value = end
                    assert widget.error is None, widget
                    seen.append((widget.image.value, widget.numbers))
                    widget.reset()
                assert any(result != start for result in seen), f"{name} changes nothing"
                moved += 1
            for corner in itertools.product(*map(ends, widget.sliders.values())) if corners else ():
                for slider, end in zip(widget.sliders.values(), corner, strict=True):
                    slider.value = end
                assert widget.error is None, widget
        else:  # plain interact catches an error and shows its traceback
            with mock.patch.object(get_ipython(), "showtraceback") as traceback:
                for slider in widget.kwargs_widgets:
                    for end in ends(slider):
                        slider.value = end
                    moved += 1
            assert not traceback.called, widget
    assert moved, "The notebook has no slider"
    print(f"Moved {moved} sliders")
