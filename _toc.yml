format: jb-book
root: book/index
parts:
  - caption: Start here
    chapters:
      - file: book/explorer
      - file: book/reproduces
  - caption: The paper
    numbered: 1
    chapters:
      - file: notebooks/model
      - file: notebooks/phase_diagram
      - file: notebooks/final_value
      - file: notebooks/gillespie
      - file: notebooks/f_sensitivity
  - caption: Beyond the paper
    numbered: 1
    chapters:
      - file: notebooks/schedules
      - file: notebooks/approximations
      - file: notebooks/trials
      - file: notebooks/uneven_dose
      - file: notebooks/comparison
      - file: notebooks/own_model
  - caption: Reference
    chapters:
      - file: book/assumptions
      - file: book/slips
      - file: book/solver
      - file: book/notation
      - file: book/references
      - file: book/build
  - caption: Manual
    chapters:
      - file: book/manual/rerun
      - file: book/manual/schedule_files
      - file: book/manual/plans
      - file: book/manual/dicom
      - file: book/manual/library
      - file: book/manual/api
      - file: book/manual/performance
      - file: book/manual/pdf
      - file: book/manual/publishing
      - file: book/manual/contributing
