version: 1
speciation: false
