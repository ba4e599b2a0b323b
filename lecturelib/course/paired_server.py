"""JupyterLab's files in a paired folder: jupytext's, with `pairs` at each opening and saving."""

from pathlib import Path
from typing import Any

from jupyter_server.services.contents.largefilemanager import AsyncLargeFileManager
from jupytext.async_contentsmanager import build_async_jupytext_contents_manager_class
from nbformat.v4 import new_markdown_cell

from lecturelib.course import pairs

_Jupytext: Any = build_async_jupytext_contents_manager_class(AsyncLargeFileManager)


def _show_on_top(notebook: Any, notice: str) -> None:
    """A student may never see the server's log, and on a hub cannot."""
    cell = new_markdown_cell(f"**From the course:** {notice} Then delete this cell.")
    if notebook["nbformat_minor"] < 5:
        del cell["id"]
    notebook["cells"].insert(0, cell)


class PairedFiles(_Jupytext):  # type: ignore[misc]
    async def _notebook(self, path: str) -> Path | None:
        """The .ipynb file of the pair that `path` belongs to, if it belongs to one."""
        file = Path(self._get_os_path(path.strip("/")))
        if file.suffix not in (".ipynb", ".py"):
            return None
        formats = (await self.get_config(path.strip("/"))).default_formats(path)
        return file.with_suffix(".ipynb") if formats == f"ipynb,{pairs.FORMAT}" else None

    async def get(
        self,
        path: str,
        content: bool = True,
        type: str | None = None,
        format: str | None = None,
        require_hash: bool = False,
    ) -> Any:
        file = await self._notebook(path) if content else None
        if notice := pairs.reconcile(file) if file and file.is_file() else None:
            self.log.warning(notice)
        model = await super().get(path, content, type, format, require_hash)
        if notice and model["type"] == "notebook":
            _show_on_top(model["content"], notice)
        return model

    async def save(self, model: dict[str, Any], path: str = "") -> Any:
        file = await self._notebook(path) if model.get("type") == "notebook" else None
        if file:
            if notice := pairs.before_overwriting(file, model["content"]):
                self.log.warning(notice)
            pairs.mark_agreed(model["content"])
        return await super().save(model, path)
