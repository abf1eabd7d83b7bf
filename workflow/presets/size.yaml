# An example study: the consensus time against N, in all three models.
paper: false

studies:
  size:
    label: Consensus time against the number of agents
    model: [bvm, tlvm, cvm]
    agents: {from: 10, to: 640, steps: 7, scale: log}
    c: 1
    e: 1/4
    i: 1/16
    external: 0.5
    internal: 0.5
