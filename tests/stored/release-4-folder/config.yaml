paper: false
seed: 7
runs: 30
studies:
  fading:
    model: [bvm, cvm]
    agents: 12
    external: 1
    internal: 0
    times: [0, 1, 5]
networks:
  studies:
    swings:
      network: ring(agents=12)
      c: gamma(mean=1, spread=[1/2, 1])
      red_zealots: [1, 2]
      blue_zealots: 1
      realisations: 2
      times: long-run
      runs: 8
