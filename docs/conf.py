"""Sphinx settings for the HTML book; build_site.py lays out its sources."""

project = html_title = "maintlab"
author = "The maintlab authors"
copyright = "2026, MIT licence"
root_doc = "index"
exclude_patterns = ["downloads"]

extensions = [
    "myst_nb",
    "sphinx.ext.autodoc",
    "sphinx.ext.napoleon",
    "sphinx-mathjax-offline",
    "sphinx_copybutton",
    "sphinxcontrib.bibtex",
]
html_theme = "sphinx_book_theme"
html_theme_options = {"use_download_button": False, "show_toc_level": 1, "navbar_persistent": []}
html_static_path = ["_static"]
html_css_files = ["book.css"]
html_copy_source = False
html_show_search_summary = False  # A page opened from disk may not fetch the others.

nb_execution_mode = "off"  # The notebooks are stored with their outputs.
nb_code_prompt_show, nb_code_prompt_hide = "Show the bookkeeping", "Hide the bookkeeping"
nb_render_markdown_format = "myst"
myst_enable_extensions = ["dollarmath", "amsmath"]
myst_dmath_double_inline = True
myst_heading_anchors = 3

bibtex_bibfiles = ["references.bib"]
bibtex_default_style = "plain"
bibtex_reference_style = "author_year"
copybutton_exclude = ".linenos, .gp, .go"  # Prompts and outputs.

autodoc_member_order = "bysource"
autodoc_typehints = "none"
napoleon_use_ivar = True
napoleon_attr_annotations = False  # numpy's aliases would unfold into many lines each.
add_module_names = False
toc_object_entries_show_parents = "hide"
