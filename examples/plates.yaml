title: Heat flows through a thin gas between two plates
model: bgk
# tau is about the Knudsen number. Try --set parameters.tau=1e6 and --set parameters.tau=0.01.
#   free:   q_x = -sqrt(2/pi) sqrt(cold hot) (sqrt(hot) - sqrt(cold)) = -0.2196
#   dense:  Fourier's law, q_x = -3/2 p tau (hot - cold), less the jumps of T at the plates
parameters: {tau: 0.1, count: 64, cold: 1, hot: 1.5}
define:
  wall_T: if(n_x < 0, cold, hot)
domain: {x: [0, 1]}
grid: {points: 40}
initial: {rho: 1, u: 0, T: (cold + hot)/2}
boundary: {default: diffuse}
time: {end: 60, until_steady: 1e-4}
probes:
  middle: {at: 0.5}
