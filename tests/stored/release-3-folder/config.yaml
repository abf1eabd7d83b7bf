paper: false
seed: 7
runs: 30
studies:
  groups:
    model: [bvm, cvm]
    agents: 12
    y: median
networks:
  studies:
    club:
      network: follows.csv
      directed: out
      friends: friends.csv
      f: [0, 1]
      agent_table: rates.csv
      placement: [hubs, leaves]
      method: [forward, ancestry]
      runs: 4
