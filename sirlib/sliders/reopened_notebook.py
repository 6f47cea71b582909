"""What JupyterLab shows for a slider that was saved, once its kernel has gone.

It prints "Error displaying widget: model not found", and ignores the picture saved with the
widget. So a hidden stand-in follows the widget, with a style sheet that shows it in that one state.
"""

from html import escape

from IPython import get_ipython
from IPython.display import display

from sirlib.language import _

# JupyterLab gives the output itself this class only when its widget cannot be found.
_LOST = ".jp-OutputArea-output.jupyter-widgets"


def display_stand_in(png: str) -> None:
    """Follow a widget with its base64 picture. The advice serves every widget in the notebook."""
    request = getattr(get_ipython(), "parent_header", None) or {}
    if "cellId" not in request.get("metadata", {}):  # not JupyterLab, so nothing needs mending
        return
    advice = _("To move the sliders, run the cells above, then run this cell again.")
    picture = f'<img src="data:image/png;base64,{png}" alt="{escape(advice)}">' if png else ""
    page = f"""<style>
{_LOST} {{ font-size: 0 }}
{_LOST}::after {{ font-size: var(--jp-content-font-size1); content: "{advice}" }}
.jp-OutputArea-child:has(> {_LOST}) + * .sirlib-stand-in {{ display: block !important }}
</style><div class="sirlib-stand-in" style="display: none">{picture}</div>"""
    display({"text/html": page, "text/plain": ""}, raw=True)
