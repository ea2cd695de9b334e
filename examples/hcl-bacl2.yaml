# yaml-language-server: $schema=../schemas/json/case.json
# HCl–BaCl2 mixtures at an ionic strength of 0.4 mol/kg: Tucker's pairs with Pitzer's mixing.
version: 1

model:
  activity: tucker-anchored
  # fallback: pitzer              # for the pairs that Tucker lacks, as in seawater
  # pairs: {HCl: pitzer}          # switches one pair
  mixing: [e-theta, theta-psi]    # [theta-psi] turns Eθ off, and takes the θ and ψ fitted without it
  parameters:
    - name: sizes for heats       # a heat needs to know how a size changes with temperature
      source: Tucker 1967; expansion matched to the heats of Silvester & Pitzer 1978
      pairs:
        - {salt: HCl, theory: tucker, a: 4.80 angstrom, expansion: -0.0013}
        - {salt: BaCl2, theory: tucker, a: 4.26 angstrom, alpha: 0.27, expansion: 0}
    - default

solutions:
  - name: mostly acid
    solutes: {HCl: 0.34 mol/kg, BaCl2: 0.02 mol/kg}
    temperature: 25 degC
  - name: acid brine
    solutes: {HCl: 0.1 mol/kg, BaCl2: 0.1 mol/kg}
    temperature: 25 degC
  - name: mostly salt
    solutes: {HCl: 0.01 mol/kg, BaCl2: 0.13 mol/kg}
    temperature: 25 degC

properties:
  - ionic_strength
  - mean_activity_coefficient
  - osmotic_coefficient
  - water_activity
  - conductivity
  - excess_enthalpy
