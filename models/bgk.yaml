# The Boltzmann equation with the collisions of Bhatnagar, Gross and Krook, in 1D or 2D.
# f(i, j) is the density of the molecules with the velocity (xi(i), xi(j)). In 1D there is one j.
parameters:
  count: 16     # velocities along each axis, spread evenly from -top to top
  top: 6
  tau: 0.01     # the time between collisions
  wall_u: 0     # of a diffuse wall
  wall_v: 0
  wall_T: 1
indices:
  i: count
  j: if(dimension > 1, count, 1)
define:
  xi(i): (2*i + 1 - count)*top/count
  eta(j): if(dimension > 1, xi(j), 0)
  rho: sum(i, sum(j, f(i, j)))
  u: sum(i, sum(j, xi(i)*f(i, j)))/rho
  v: sum(i, sum(j, eta(j)*f(i, j)))/rho
  E: sum(i, sum(j, (xi(i)^2 + eta(j)^2)/2*f(i, j)))
  T: (2*E/rho - u^2 - v^2)/dimension
  p: rho*T
  q_x: sum(i, sum(j, (xi(i) - u)*((xi(i) - u)^2 + (eta(j) - v)^2)/2*f(i, j)))
  q_y: sum(i, sum(j, (eta(j) - v)*((xi(i) - u)^2 + (eta(j) - v)^2)/2*f(i, j)))

  # Along each axis the Maxwellian is a bell times a parabola. The parabola makes the sums of 1, c
  # and c^2 over the velocities exactly 1, 0 and the temperature, however few they are.
  bell(c, heat): exp(-c^2/(2*heat))
  moment(power, mean, heat): sum(i, (xi(i) - mean)^power*bell(xi(i) - mean, heat))
  minors(c, heat, m0, m1, m2, m3, m4): >-
    m2*m4 - m3^2 + heat*(m1*m3 - m2^2) + c*(m2*m3 - m1*m4 + heat*(m1*m2 - m0*m3)
    + c*(m1*m3 - m2^2 + heat*(m0*m2 - m1^2)))
  parabola(c, heat, m0, m1, m2, m3, m4): >-
    minors(c, heat, m0, m1, m2, m3, m4)/(m0*(m2*m4 - m3^2) + m1*(m2*m3 - m1*m4) + m2*(m1*m3 - m2^2))
  share(s, mean, heat): >-
    bell(s - mean, heat)*parabola(s - mean, heat, moment(0, mean, heat), moment(1, mean, heat),
    moment(2, mean, heat), moment(3, mean, heat), moment(4, mean, heat))
  maxwell(i, j, mean_x, mean_y, heat): >-
    share(xi(i), mean_x, heat)*if(dimension > 1, share(eta(j), mean_y, heat), 1)

  # A diffuse wall sends back as many molecules as reach it, at its own velocity and temperature.
  outward(i, j): xi(i)*n_x + eta(j)*n_y
  of_wall(i, j): maxwell(i, j, wall_u, wall_v, wall_T)
  emitted: >-
    sum(i, sum(j, max(outward(i, j), 0)*f(i, j)))
    /sum(i, sum(j, max(-outward(i, j), 0)*of_wall(i, j)))
equations:
  f(i, j):
    flux_x: xi(i)*f(i, j)
    flux_y: eta(j)*f(i, j)
    source: (rho*maxwell(i, j, u, v, T) - f(i, j))/tau
equilibrium:
  f(i, j): rho*maxwell(i, j, u, v, T)
conditions:
  diffuse: ["f(i, j) = emitted*of_wall(i, j)"]
fields: [rho, u, v, T, p, q_x, q_y]
surface:
  force_x: sum(i, sum(j, xi(i)*outward(i, j)*f(i, j)))
  force_y: sum(i, sum(j, eta(j)*outward(i, j)*f(i, j)))
  heating: sum(i, sum(j, (xi(i)^2 + eta(j)^2)/2*outward(i, j)*f(i, j)))
positive: [rho, T]
gives_way: []  # so that a case may have a 'dimension' of its own
