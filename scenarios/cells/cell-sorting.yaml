format: 1
name: cell-sorting
about: |
  Two kinds of cell that differ only in adhesion sort out, and the light ones come to coat the dark
  A thousand cells of one kind round up, and each then turns light or dark at random. Lengths are in sites, and times
  in the papers' steps of 16 Monte Carlo steps. Sorting starts at t = 400.
source: Graner and Glazier, Phys Rev Lett 69:2013 (1992); Glazier and Graner, Phys Rev E 47:2128 (1993)

parameters:
  J_dd: { value: 2, range: [1, 20], about: Energy of a bond between dark cells }
  J_dl: { value: 11, range: [1, 20], about: Between a dark and a light cell }
  J_ll: { value: 14, range: [1, 20], about: Between light cells }
  J_dm: { value: 16, range: [4, 32], about: Between a dark cell and the medium }
  J_lm: { value: 16, range: [4, 32], about: Between a light cell and the medium }
  T: { value: 10, range: [0, 40], about: Temperature }
  lambda: { value: 1, range: [0.5, 10], about: How firmly a cell keeps its area }
  n: { value: 1000, about: Cells }
  rounding: { value: 400, about: Time for which the cells round up before they take a kind }

domain: { size: [280, 280] }
time: { step: 1, end: rounding + 1000, record: 20 }

potts:
  site: 1
  step: 1 / 16
  temperature: if(t < rounding, 5, T)
  contact:
    rounding_up: { cell: 2, medium: 8 }
    dark: { dark: J_dd, light: J_dl, medium: J_dm }
    light: { light: J_ll, medium: J_lm }

cells:
  cell:
    body: potts
    volume: 40
    energy: { size: lambda }
    states:
      rounding_up:
        colour: "#9aa5b1"
        transitions:
          - { when: t >= rounding, chance: 0.5, to: dark }
          - { when: t >= rounding, chance: 0.5, to: light }
      dark: { colour: "#27496d" }
      light: { colour: "#f2c14e" }

place:
  - { count: n, lattice: { spacing: 6.8, packing: hexagonal } }

observables:
  dark_light:
    value: cooled(bonds(dark, light) / bonds(), 32)
    about: The share of all unlike bonds that join a dark and a light cell, on a copy cooled for two steps
  dark_surface:
    value: cooled(bonds(dark, medium) / bonds(medium), 32)
    about: The share of the aggregate's surface that is dark

variants:
  checkerboard:
    about: Unlike cells stick best, so they interleave
    parameters: { J_ll: 10, J_dd: 8, J_dl: 6, J_dm: 12, J_lm: 12 }
  reversal:
    about: Light cells shun the medium, so the dark ones take the outside
    parameters: { J_lm: 30 }

# The published shares are read off a plot to 0.03, and are from one run, whose pace may differ twofold from another's.
# So a share that falls must still be above each band's foot at half the time, and be under its top at twice the time.
checks:
  - name: The first steps of sorting
    about: The random typing alone moves the share by 0.015 from run to run
    replicates: 5
    until: rounding + 2
    record: rounding
    origin: published
    source: "Graner and Glazier 1992, Fig. 2a: 0.40 at step 1"
    expect:
      - { value: dark_light, at: rounding + 0.5, least: 0.40 - 0.03 }
      - { value: dark_light, at: rounding + 2, most: 0.40 + 0.03 }

  - name: Early sorting against Artistoo
    until: rounding + 40
    record: rounding + 1
    origin: peer
    source: Artistoo 1.2.0 at the same settings, from our rounded aggregate; mean of 2 random typings
    expect:
      - { value: dark_light, at: [rounding + 1, rounding + 40], expected: [0.439, 0.298], tolerance: 0.03 }

  - name: Sorting and engulfment
    until: rounding + 10000
    origin: published
    source: "Graner and Glazier 1992, Fig. 2a: 0.25, 0.12 and 0.05 at steps 40, 1000 and 10,000"
    expect:
      - value: dark_light
        at: [rounding + 20, rounding + 500, rounding + 5000]
        least: [0.25 - 0.03, 0.12 - 0.03, 0.05 - 0.03]
      # The last is read at its own time, which is stricter and halves the run.
      - value: dark_light
        at: [rounding + 80, rounding + 2000, rounding + 10000]
        most: [0.25 + 0.03, 0.12 + 0.03, 0.05 + 0.03]
      - name: step at which under 5 % of the surface is dark
        value: when(t > rounding and dark_surface < 0.05) - rounding
        least: 300 / 2
        most: 600 * 2
        source: Gone by step 300 to 600 in Glazier and Graner 1993

  - name: A small aggregate starts to sort
    quick: true
    set: { n: 200, rounding: 20 }
    until: rounding + 80
    record: rounding
    expect:
      - { value: dark_light, below: 0.25 + 0.03, origin: published, source: "Graner and Glazier 1992, Fig. 2a, for 1000 cells" }

  - name: Checkerboard
    variant: checkerboard
    until: rounding + 100
    record: rounding
    expect:
      - { value: dark_light, above: 0.55, origin: chosen, source: A random mixture has under a half }

  - name: Position reversal
    variant: reversal
    until: rounding + 200
    record: rounding
    expect:
      - { value: dark_surface, above: 0.95, origin: chosen, source: "The dark cells end outside in Glazier and Graner 1993" }
