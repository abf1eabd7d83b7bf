paper: false
seed: 7
runs: 30
batch_runs: 20
studies:
  groups:
    model: [bvm, tlvm, cvm]
    agents: 12
networks:
  studies:
    club:
      network: friends.csv
      c: lognormal(mean=1, spread=1/2)
      method: [forward, ancestry]
      runs: 4
