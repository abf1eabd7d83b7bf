# The study that concealed-voter runs. A key that is left out or blank keeps the value shown here.
# Numbers may be typed as 0.0625, 6.25e-2, 1/16 or 6.25%.
# To read about all keys, type: concealed-voter manual configuration

seed: 1               # with the cell and run, it fixes every draw
runs: 1000            # runs per cell and realisation
paper: true           # false runs your own studies alone
exact: true           # whether to solve the simulated cells exactly as well
batch_seconds: 60     # split a cell into jobs of about this long
batch_runs:           # or of this many runs; neither changes a result

studies:              # your own studies, by name
#  my-rates:
#    model: cvm
#    agents: {from: 50, to: 400, steps: 4, scale: log}
#    e: [1/4, 1/2]
#    i: 1/10

# The look of all figures. Changing it only redraws.
style:
  width:                # in inches, or as 86 mm; blank for 7, and 3.4 for Figures 1, 2, 4
  matplotlib:           # a .mplstyle file, or its settings

# The schematic. N = 6 and the highlighted Rb agent are the paper's.
figure1:
  states: [Rb, Bb, Rr, Br, Rr, Bb]  # one per agent; the first is highlighted

# A TLVM trajectory. The start is ours, the rest the paper's.
figure2:
  agents: 200           # N, the number of agents
  c: 1                  # rate of copying
  e: 1/4                # rate of externalisation
  i: 1/16               # rate of internalisation
  external: 0.9         # fraction of agents who start red in public
  internal: 0.3         # fraction who start red in private
  every: 10             # draw the state after this many updates

# The TLVM's mean and σ. N is the paper's; rate sets and starts are ours.
figure3:
  agents: 1000          # N, the number of agents
  rate_sets:            # one symbol and one theory curve for each
    - {c: 1, e: 1/4, i: 1/16}
    - {c: 1, e: 1, i: 1/2}

# A CVM trajectory. The start is ours, the rest the paper's.
figure4:
  agents: 200           # N, the number of agents
  c: 1                  # rate of copying
  e: 1/4                # rate of externalisation
  i: 1/16               # rate of internalisation
  external: 0.9         # fraction of agents who start red in public
  internal: 0.3         # fraction who start red in private
  both: 0.2             # fraction who start red in both; else independent layers
  every: 10             # draw the state after this many updates

# The CVM's mean and σ. N is the paper's; rate sets and starts are ours.
figure5:
  agents: 1000          # N, the number of agents
  rate_sets:            # one symbol and one theory curve for each
    - {c: 1, e: 1/4, i: 1/16}
    - {c: 1, e: 1, i: 1/2}

# The landscape of τ in the CVM. The ranges are ours.
figure6:
  e_over_c: [0.01, 100]  # lowest and highest
  i_over_c: [0.01, 100]  # lowest and highest

# What the supplementary figures and the claims need. All ours.
supplement:
  # Figure S1: the BVM.
  bvm:
    agents: 1000          # N, the number of agents
    c: 1                  # rate of copying
    external: [0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95]  # fraction of agents who start red in public
  # Figure S4: the formula's error against N, from the exact solver alone.
  finite_size:
    agents: [10, 20, 50, 100, 200, 500, 1000]  # N, the number of agents
    c: 1                  # rate of copying
    e: 1/4                # rate of externalisation
    i: 1/16               # rate of internalisation
    external: 0.5         # fraction of agents who start red in public
    internal: 0.5         # fraction who start red in private
  # Figure S5: the runs of Figures 3, 5 and S1, pooled and rescaled.
  distributions:
    m: [0.1, 0.5]         # the starts nearest to these
  # Figure S6: the first moments of TLVM and CVM runs.
  transients:
    agents: [100, 1000]   # N, the number of agents
    c: 1                  # rate of copying
    e: 1/4                # rate of externalisation
    i: 1/16               # rate of internalisation
    duration: 24          # how long to follow each run
    starts:               # equation (B.7) needs a start with equal layers
      - {external: 0.9, internal: 0.1, both: 0.05}
      - {external: 0.5, internal: 0.5, both: 0}
  # Figure S7: when the public of the TLVM and the CVM first agrees.
  unanimity:
    agents: [4, 10, 20, 50, 100, 200]  # N, the number of agents
    c: 1                  # rate of copying
    e: 1/4                # rate of externalisation
    i: 1/16               # rate of internalisation
    external: 0.5         # fraction of agents who start red in public
    internal: 0.5         # fraction who start red in private
  # Cells for the claims about τ. Two of the CVM cells differ in c alone, at equal ratios.
  slowdown:
    agents: 200           # N, the number of agents
    cells:                # as in a study
      - {model: [tlvm, cvm], c: 1, e: 1/4, i: 1/16}
      - {model: [tlvm, cvm], c: 1, e: 1, i: 4}
      - {model: cvm, c: 4, e: 1, i: 1/4}

# The target `networks`. All ours; see `concealed-voter manual networks`.
networks:
  studies:              # your own network studies, by name
  #  my-school:
  #    network: friendships.csv
  #    model: [bvm, cvm]
  #    c: lognormal(mean=1, spread=1/2)
  #    method: ancestry
  topologies:           # the recipes or files for Figures N1 and N2
    - complete(agents=400)
    - erdos_renyi(agents=400, degree=8)
    - random_regular(agents=400, degree=3)
    - barabasi_albert(agents=400, links=3)
    - watts_strogatz(agents=400, degree=4, rewiring=0.1)
    - torus(agents=400)
    - karate_club()
    - ring(agents=100)
  # Figure N1: the CVM's mean against m on each topology.
  figure1:
    c: 1                  # rate of copying
    e: 1/4                # rate of externalisation
    i: 1/16               # rate of internalisation
    red: [0.05, 0.2, 0.35, 0.5, 0.7, 0.9]  # fractions who start red in both layers; the rest are blue in both
    runs: 3000            # runs per cell
  # Figure N2: the CVM's slow-down on each topology. From here on, half the agents start red.
  figure2:
    rate_sets:            # two panels for each
      - {c: 1, e: 1/4, i: 1/16}
      - {c: 1, e: 1, i: 1/2}
    degrees: [3, 4, 6, 10, 30]  # of the random regular graphs in the lower panels
    agents: 400           # N of those graphs
    runs: 3000            # runs per cell
  # Figure N3: one rate at a time is lognormal, with the mean given here.
  figure3:
    network: complete(agents=1000)  # a graph file, or a recipe such as ring(agents=100)
    c: 1                  # rate of copying
    e: 1/4                # rate of externalisation
    i: 1/16               # rate of internalisation
    spread: [0.5, 1, 1.5, 2]  # standard deviation over mean
    runs: 1500            # runs per cell
  # Figure N4: the paper's formulas against large complete graphs.
  figure4:
    c: 1                  # rate of copying
    e: 1/4                # rate of externalisation
    i: 1/16               # rate of internalisation
    sizes:                # larger graphs cost more, so they get fewer runs
      - {agents: [10, 20, 50, 100, 300], runs: 20000}
      - {agents: 1000, runs: 8000}
      - {agents: 10000, runs: 2000}
      - {agents: 100000, runs: 500}
  # Figure N5: the slow-down on the complete graph, if friends copy each other in private.
  figure5:
    agents: 200           # N, the number of agents
    c: 1                  # rate of copying
    e: 1/4                # rate of externalisation
    i: 1/16               # rate of internalisation
    f: [0.01, 0.03, 0.1, 0.3, 1, 3]  # rate of copying a friend's private opinion
    circles: [20, 5, 2]   # the sizes of circles of friends, beside the case in which all are friends
    runs: 2000            # runs per cell
  # Figure N6: the opinions in the long run, on the complete graph with opposed zealots.
  figure6:
    agents: 400           # N, the number of agents
    c: 1                  # rate of copying
    e: 1/4                # rate of externalisation
    i: 1/16               # rate of internalisation
    zealots: [2, 4, 8, 16, 32]  # how many agents are zealots, half of them red
    runs: 400             # runs per cell
