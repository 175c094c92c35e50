"""The data of the grammar panel and the HTML report. `web/` draws it."""
