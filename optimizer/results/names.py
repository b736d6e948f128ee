"""The files of a result folder."""

DATABASE, STUDY, SUMMARY, TRIALS = "study.db", "study.yaml", "summary.json", "trials.csv"
STEP, DXF, LIVES, REPORT = "best.step", "best.dxf", "lives.png", "report.html"
OWN_FILES = (DATABASE, STUDY, SUMMARY, TRIALS, STEP, DXF, LIVES, REPORT)
