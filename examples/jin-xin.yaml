title: A shock of Burgers' equation, given a width by relaxation
model: jin-xin
# The exact solution is a travelling wave for every eps. Try --set parameters.eps=1e-9: the wave
# becomes Burgers' shock, and the run takes no more steps, since the source is implicit.
parameters: {eps: 0.01, behind: 1, ahead: 0}
define:
  speed: (behind + ahead)/2
  height: (behind - ahead)/2
  width: 2*eps*(a^2 - speed^2)/height
  profile: speed - height*tanh((x - speed*t)/width)
domain: {x: [-0.5, 1]}
grid: {spacing: 1/40}
exact: {u: profile, v: speed*profile - behind*ahead/2}
initial: exact
boundary: {default: exact}
time: {end: 1}
output: {every: 0.25}
