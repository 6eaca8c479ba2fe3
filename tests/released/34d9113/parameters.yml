# Edit any of these, then: tcp-book build -f THIS_FILE

# Division rate of an active cell (1/day; 0, or 1e-9 to 1000)
mu: 0.065

# Rate at which a quiescent cell becomes active (1/day; 0, or 1e-9 to 1000)
gamma: 0.047

# Chance that a newborn cell is active (probability; 0 to 1)
f: 0.5

# Death rate of an active cell under constant treatment (1/day; 0, or 1e-9 to 1000)
death_a: 1.5

# Death rate of a quiescent cell under constant treatment (1/day; 0, or 1e-9 to 1000)
death_q: 0.4

# Active cells at time 0 (cells; 0 to 1e11)
n_a: 100

# Quiescent cells at time 0 (cells; 0 to 1e11)
n_q: 100

# Values of f to compare (probabilities; up to 8 numbers from 0 to 1)
f_values: [0, 0.5, 0.7, 0.9, 1]

# Active death rate of a second treatment, as in the paper's Figure 5 (1/day; 0, or 1e-9 to 1000)
low_death_a: 0.08

# Quiescent death rate of that second treatment (1/day; 0, or 1e-9 to 1000)
low_death_q: 0.1

# The TCP that counts as control (probability; 0.01 to 0.9999)
target: 0.95

# End of the time axis; chosen to fit if unset (days; 0.001 to 1e+06)
t_max: null

# Simulated tumours (runs; 1 to 10000000)
runs: 100000

# Seed of the simulations (whole number; 0 to 4294967295)
seed: 2014

# Linear radiosensitivity of active cells (1/Gy; 0, or 1e-9 to 10)
alpha_a: 0.487

# Quadratic radiosensitivity of active cells (1/Gy^2; 0, or 1e-9 to 1)
beta_a: 0.055

# Linear radiosensitivity of quiescent cells (1/Gy; 0, or 1e-9 to 10)
alpha_q: 0.155

# Quadratic radiosensitivity of quiescent cells (1/Gy^2; 0, or 1e-9 to 1)
beta_q: 0.055

# Standard deviation of alpha between patients (share of the mean; 0 to 1)
alpha_spread: 0.2

# The alpha/beta at which BED and EQD2 are quoted; no TCP depends on it (Gy; 0.1 to 1000)
alpha_beta: 10

# Half-time of damage repair; if unset, fractions do not interact (days; 0.001 to 1e6, or inf)
repair_half_time: null

# Active cells at the start of a fractionated course (cells; 0 to 1e11)
course_n_a: 500000000

# Quiescent cells at the start of a course (cells; 0 to 1e11)
course_n_q: 500000000

# Active death rate from other causes during a course (1/day; 0, or 1e-9 to 1000)
course_death_a: 0

# Quiescent death rate from other causes during a course (1/day; 0, or 1e-9 to 1000)
course_death_q: 0

# Day of a course on which repopulation begins; never, if unset (days; 0 to 1000)
repopulation_day: null

# Division rate from that day; unchanged if unset (1/day; 0, or 1e-9 to 1000)
repopulation_mu: null

# Waking rate from that day; unchanged if unset (1/day; 0, or 1e-9 to 1000)
repopulation_gamma: null

# f from that day; unchanged if unset (probability; 0 to 1)
repopulation_f: null

# Your own course, such as 30x2 (file or shorthand; up to 200 fractions within 1000 days)
schedule: null

# Further courses to set beside yours (list of courses; up to 8 courses)
compare: null

# A drug given with every course (days, half-life, rates; as in {days: [0, 7], half_life: 1, death_a: 0.5, death_q: 0})
drug: null

# Your own plan: a dose-volume histogram, or a DICOM RT folder (DVH file; over 50,000 bins are pooled)
dvh: null

# The tumour's structure in that file, if it has several (name; up to 200 characters)
structure: null

# Cells in that structure, in place of course_n_a and course_n_q (cells/cm^3; 0.001 to 1e+10)
cell_density: null

# The late-reacting tissue's structure in that file (name; up to 200 characters)
organ: null

# The alpha/beta of late-reacting tissue (Gy; 0.1 to 1000)
organ_alpha_beta: 3

# That tissue's share of the course's dose, if no organ is given (share; 0.01 to 2)
sparing: 1
