title: Tumour control probability
author: the tcp-core contributors
copyright: "2026"
exclude_patterns: [".*", dist, tests, benchmarks, tcp_book, tcp_core, tcp_files, README.md]

execute:
  execute_notebooks: "off" # papermill has run them already
  stderr_output: remove

bibtex_bibfiles: [book/references.bib, book/trials.bib]

# Links to the repository and to Binder come from the git remote or from TCP_BOOK_REPOSITORY.
repository:
  url: ""

# The address of the published site, to which the links in a downloaded notebook then lead.
html:
  baseurl: ""

sphinx:
  extra_extensions: [sphinx.ext.autodoc, sphinx.ext.napoleon, tcp_book.site]
  config:
    include_patterns: ["book/**", "notebooks/**"]
    html_static_path: [book/_static]
    html_css_files: [book.css, print.css]
    html_js_files: [page.js]
    templates_path: [book/_templates]
    html_use_index: false
    html_context: { default_mode: auto }
    math_numfig: true
    math_eqref_format: "({number})"
    mathjax3_config: { options: { enableMenu: false } } # the menu would load more scripts
    myst_heading_anchors: 3
    nb_render_markdown_format: myst
    bibtex_reference_style: author_year
    autodoc_typehints: none
    autodoc_member_order: bysource
