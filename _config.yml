title: Inferential models for a Poisson mean
author: The poisson-im developers
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [".*", "**/.*", _build, build, dist, node_modules]
bibtex_bibfiles: [book/references.bib]

# book/_ext/nbval_gate.py runs the notebooks, and hands Sphinx their outputs.
execute:
  execute_notebooks: "off"

# An address here adds source, issue, Binder and Colab buttons. On GitHub Actions none is needed.
repository:
  url: ""
  branch: ""

launch_buttons:
  notebook_interface: jupyterlab

parse:
  myst_enable_extensions: [attrs_inline, colon_fence, deflist, dollarmath, substitution]

html:
  favicon: book/_static/favicon.svg
  extra_footer: An independent companion to arXiv:1207.0105. The paper's authors have no part in it.

latex:
  use_jupyterbook_latex: false
  latex_engine: xelatex
  latex_documents:
    targetname: poisson-im.tex

sphinx:
  extra_extensions:
    - sphinx.ext.autodoc
    - sphinx.ext.napoleon
    - sphinx-mathjax-offline
  # The gate comes first: it puts this checkout's imlib ahead of any that is installed.
  local_extensions:
    nbval_gate: book/_ext
    interactive: book/_ext
    citation_links: book/_ext
    ledger_tests: book/_ext
    lessons: book/_ext
    equations: book/_ext
    dark_figures: book/_ext
    search_terms: book/_ext
    print_layout: book/_ext
    theme_repairs: book/_ext
    repository: book/_ext
    citing: book/_ext
    link_preview: book/_ext
    figure_files: book/_ext
    download: book/_ext
  # So that the theme's options below add to those that Jupyter Book sets.
  recursive_update: true
  config:
    autodoc_typehints: none
    autodoc_member_order: bysource
    napoleon_use_param: false
    napoleon_use_rtype: false
    bibtex_reference_style: author_year
    bibtex_default_style: plain
    myst_heading_anchors: 3
    nb_merge_streams: true
    nb_output_stderr: warn
    numfig: false
    html_static_path: [book/_static]
    html_css_files: [book.css, ledger.css]
    html_js_files: [drawers.js, printing.js]
    html_context: {default_mode: auto}
    html_theme_options:
      # The arrow that unfolds subpages has no name for a screen reader.
      max_navbar_depth: 1
    html_show_copyright: false
    latex_elements:
      extraclassoptions: oneside,openany
      # A floating figure can push a code block off the page.
      figure_align: H
      sphinxsetup: verbatimforcewraps=true
      fvset: \fvset{fontsize=\footnotesize}
      # The paper's numbers are the only ones shown.
      preamble: |
        \setcounter{secnumdepth}{-2}
        \usepackage[labelformat=empty,font={small,sf},margin=2em]{caption}
        \setkeys{Gin}{keepaspectratio}
        % The page "References" already opens a chapter.
        \makeatletter
        \renewenvironment{sphinxthebibliography}[1]
          {\let\chapter\@gobbletwo\begin{thebibliography}{#1}}{\end{thebibliography}}
        \makeatother
      tableofcontents: \setcounter{tocdepth}{0}\renewcommand{\contentsname}{Contents}\sphinxtableofcontents\markboth{}{}
