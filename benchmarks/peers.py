"""Each peer, set up for the work. Each function returns ln γ of the six ions."""

import json
import re

from work import A_PHI, IONS


def pytzer(pairs, theta, psi):
    """Return a function of (m, T) for jax to compile."""
    import jax

    jax.config.update("jax_enable_x64", True)
    import jax.numpy as jnp
    import pytzer as pz

    name = {ion: re.sub(r"[+-]\d?", "", ion) for ion in IONS}

    def a_phi(T, P):
        Tr = 298.15
        terms = 1, 1 / T - 1 / Tr, jnp.log(T / Tr), T - Tr, T**2 - Tr**2, 1 / T**2 - 1 / Tr**2
        return sum(a * term for a, term in zip(A_PHI, terms, strict=True)), T > 0

    def constant(*values):
        return lambda T, P: (*values, T > 0)

    library = pz.Library(name="benchmark")
    library.update_Aphi(a_phi)
    library.update_func_J(pz.unsymmetrical.Harvie)
    for c, a, b0, b1, b2, c_phi, alpha1, alpha2 in pairs:
        C = c_phi / (2 * abs(IONS[c] * IONS[a]) ** 0.5)
        library.update_ca(name[c], name[a], constant(b0, b1, b2, C, 0.0, alpha1, alpha2, -9.0))
    for i, j, value in theta:
        (library.update_cc if IONS[i] > 0 else library.update_aa)(name[i], name[j], constant(value))
    for i, j, k, value in psi:
        if IONS[i] > 0:
            library.update_cca(name[i], name[j], name[k], constant(value))
        else:
            library.update_caa(name[k], name[i], name[j], constant(value))
    pz = pz.set_library(pz, library)

    def ln_gamma(m, T):
        found = pz.log_activity_coefficients(dict(zip(name.values(), m, strict=True)), T, 10.1325)
        return jnp.stack([found[one] for one in name.values()])

    return ln_gamma


def cantera(pairs, theta, psi):
    """Return the phase. It is set by mole fractions, water first, and works at 25 °C."""
    import cantera as ct

    elements = {"Na+": {"Na": 1}, "K+": {"K": 1}, "Mg+2": {"Mg": 1}, "Ca+2": {"Ca": 1}}
    elements |= {"Cl-": {"Cl": 1}, "SO4-2": {"S": 1, "O": 4}}
    water = {"name": "H2O(L)", "composition": {"H": 2, "O": 1}}
    species = [water | {"equation-of-state": {"model": "liquid-water-IAPWS95"}}] + [
        {
            "name": ion,
            "composition": elements[ion] | {"E": -charge},
            "equation-of-state": {"model": "constant-volume", "molar-volume": 0.01},
        }
        for ion, charge in IONS.items()
    ]
    keys = ("beta0", "beta1", "beta2", "Cphi", "alpha1", "alpha2")
    interactions = [{"species": row[:2], **dict(zip(keys, row[2:], strict=True))} for row in pairs]
    interactions += [{"species": row[:2], "theta": row[2]} for row in theta]
    interactions += [{"species": row[:3], "psi": row[3]} for row in psi]
    slope = f"{3 * A_PHI[0]} kg^0.5/gmol^0.5"
    data = {"temperature-model": "constant", "A_Debye": slope, "interactions": interactions}
    phase = {"name": "brine", "thermo": "HMW-electrolyte", "activity-data": data}
    for one in species:
        one["thermo"] = {"model": "constant-cp"}
    solution = ct.ThermoPhase(yaml=json.dumps({"phases": [phase], "species": species}))
    solution.TP = 298.15, ct.one_atm
    return solution


def phreeqc(pairs, theta, psi):
    """Return a function of (m, T) that gives log₁₀ γ and then φ."""
    from phreeqc import Phreeqc

    lines = ["PITZER", "-MacInnes false", "-APHI", " ".join(map(str, A_PHI))]
    for index, key in enumerate(("B0", "B1", "B2", "C0"), 2):
        lines += [f"-{key}", *(f"{row[0]} {row[1]} {row[index]}" for row in pairs)]
    lines += ["-THETA", *(" ".join(map(str, row)) for row in theta)]
    lines += ["-PSI", *(" ".join(map(str, row)) for row in psi)]
    totals = dict(zip(("Na", "K", "Mg", "Ca", "Cl", "S"), IONS, strict=True))
    database = ["SOLUTION_MASTER_SPECIES", "H H+ -1 H 1.008", "H(1) H+ -1 0", "E e- 0 0 0"]
    database += [
        "O H2O 0 O 16",
        "O(-2) H2O 0 0",
        *(f"{e} {ion} 0 {e} 30" for e, ion in totals.items()),
    ]
    database += ["SOLUTION_SPECIES", *(f"{one} = {one}" for one in ("H+", "e-", "H2O", *IONS))]
    peer = Phreeqc()
    peer.LoadDatabaseString("\n".join([*database, "H2O = OH- + H+; log_k -14", *lines]))
    punch = "".join(f'LG("{ion}"), ' for ion in IONS)
    peer.RunString(f"SELECTED_OUTPUT\n-reset false\nUSER_PUNCH\n10 PUNCH {punch}OSMOTIC\nEND")

    def run(m, T):
        amounts = "".join(f"{element} {x}\n" for element, x in zip(totals, m, strict=True))
        peer.RunString(f"SOLUTION\nunits mol/kgw\ntemp {T - 273.15}\n{amounts}END")
        return [column[0] for column in peer.GetSelectedOutput().values()]

    return run


def phreeqc_water():
    """Return a function of (m, T) that gives calcite's index and φ, at pH 7.8 and 2 meq/kg."""
    from phreeqc import Phreeqc

    peer, elements = Phreeqc(), ("Na", "K", "Mg", "Ca", "Cl", "S(6)")
    peer.LoadBuiltInDatabase("pitzer.dat")
    peer.RunString(
        'SELECTED_OUTPUT\n-reset false\nUSER_PUNCH\n10 PUNCH SI("Calcite"), OSMOTIC\nEND'
    )

    def run(m, T):
        amounts = "".join(f"{element} {x}\n" for element, x in zip(elements, m, strict=True))
        head = f"SOLUTION\nunits mol/kgw\ntemp {T - 273.15}\npH 7.8\nAlkalinity 0.002\n"
        peer.RunString(f"{head}{amounts}END")
        return [column[0] for column in peer.GetSelectedOutput().values()]

    return run
