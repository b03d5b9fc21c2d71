title: Sound in bubbly water travels at Wood's speed, far below that in water or in air
model: baer-nunziato
parameters:
  gamma1: 4.4  # water, in SI units
  p_inf1: 6e8
  gamma2: 1.4  # air
  drag: 1e12   # per second; at 1e8 the wave loses 1% a period
  relaxation: 1e12
  water: 1000
  air: 1.2
  share: 0.9   # of the volume that is water
  p0: 1e5
  loudness: 1  # the amplitude of the pressure
  # With one pressure and one velocity, the densities add up, and so do the compressibilities.
  K1: gamma1*(p0 + p_inf1)
  K2: gamma2*(p0 + p_inf2)
  K: 1/(share/K1 + (1 - share)/K2)
  wood: sqrt(K/(share*water + (1 - share)*air))  # 39 m/s
define:  # a standing wave in a closed pipe
  rise: loudness*cos(2*pi*x)*cos(2*pi*wood*t)
  speed: loudness*wood/K*sin(2*pi*x)*sin(2*pi*wood*t)
domain: {x: [0, 1]}
grid: {spacing: 1/40}
exact:
  alpha: share*(1 + rise/K - rise/K1)
  rho1: water*(1 + rise/K1)
  rho2: air*(1 + rise/K2)
  u1: speed
  u2: speed
  p1: p0 + rise
  p2: p0 + rise
initial: exact
boundary: {default: wall}
time: {end: 1.125/wood}
