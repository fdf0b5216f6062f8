description: Master bias, dark and flat frames for each night, certified so that process-ccd finds the nearest.

tasks:
  bias: BiasTask
  dark: DarkTask
  flat: FlatTask
