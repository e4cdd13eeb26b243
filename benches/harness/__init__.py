"""The parts of `compare.py`. Each module imports only from those above it.

builds   compiles a commit
graphs   supplies the instances
runs     solves one instance, and checks the answer
report   prints
groups   compares two builds on groups of graphs
growth   compares two builds on each feature
tables   measures one build, for docs/performance.md
"""
