schedule: course.xlsx
compare: ["25x2 + 5x3", "68x1.2 twice a day", "7x6.1 MWF", "60 Gy in 20"]
dvh: dicom
structure: GTV
organ: Cord
cell_density: 1e6
drug: {days: [0, 7, 42], half_life: 1, death_a: 0.5, death_q: 0.1}
repopulation_day: 21
repopulation_mu: 0.1
runs: 1000
