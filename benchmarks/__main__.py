"""Print every benchmark."""

from benchmarks.training import training_rows

for what, measured in training_rows():
    print(f"{what:70} {measured}", flush=True)
