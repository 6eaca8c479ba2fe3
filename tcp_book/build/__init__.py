"""From the notebooks to an output folder. `commands` has the steps in order."""
