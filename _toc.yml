format: jb-book
root: book/index
parts:
  - caption: Start
    chapters:
      - file: notebooks/01-quick-start
      - file: book/explorer
      - file: book/choosing
  - caption: The paper
    chapters:
      - file: notebooks/02-why-counts-are-hard
      - file: notebooks/03-inferential-models
      - file: notebooks/04-one-sided
      - file: notebooks/05-rankings
      - file: notebooks/06-recursive-ordering
      - file: notebooks/07-mean-only
      - file: notebooks/08-background
      - file: notebooks/09-discussion
      - file: book/ledger
        sections:
          - file: book/ledger-tests
      - file: book/figures
  - caption: Beyond the paper
    chapters:
      - file: notebooks/10-computing-exactly
      - file: notebooks/11-binomial
      - file: notebooks/12-optimality
      - file: notebooks/13-real-data
      - file: notebooks/14-measured-background
      - file: notebooks/15-questions
      - file: notebooks/16-build-your-own
      - file: notebooks/17-your-own-ranking
  - caption: Reference
    chapters:
      - file: book/notation
      - file: book/rerunning
      - file: book/api
      - file: book/performance
      - file: book/citing
      - file: book/references
