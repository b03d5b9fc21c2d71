# An ideal gas in special relativity, in units where light has speed 1.
#
#   D_t + div(D u) = 0                   D = rho W,  W = 1/sqrt(1 - |u|^2)
#   S_t + div(S u) + grad p = 0          S = rho h W^2 u,  h = 1 + gamma/(gamma - 1) p/rho
#   E_t + div S = 0                      E = rho h W^2 - p, with the rest mass
parameters:
  gamma: 5/3  # ratio of specific heats, at most 2
define:
  p:
    solves: p = (gamma - 1)*(E - (Sx*u + Sy*v + Sz*w) - rho)
    between: [0, E]
  u: Sx/(E + p)
  v: Sy/(E + p)
  w: Sz/(E + p)
  rho: D*sqrt(1 - (u^2 + v^2 + w^2))
  W: D/rho
  h: 1 + gamma/(gamma - 1)*p/rho
  c: sqrt(gamma*p/(rho*h))
equations:
  D: {flux_x: D*u, flux_y: D*v, flux_z: D*w}
  Sx: {flux_x: Sx*u + p, flux_y: Sx*v, flux_z: Sx*w}
  Sy: {flux_x: Sy*u, flux_y: Sy*v + p, flux_z: Sy*w}
  Sz: {flux_x: Sz*u, flux_y: Sz*v, flux_z: Sz*w + p}
  E: {flux_x: Sx, flux_y: Sy, flux_z: Sz}
fields: [rho, u, v, w, p, W]
positive: {D: D, heat: E - sqrt(D^2 + (Sx^2 + Sy^2 + Sz^2))}
vectors: [[Sx, Sy, Sz]]
conditions:
  wall: [Sx*n_x + Sy*n_y + Sz*n_z = 0]
surface: {force_x: p*n_x, force_y: p*n_y, force_z: p*n_z}

wave_terms:
  un: u*n_x + v*n_y + w*n_z
  ut: u*tangent_x + v*tangent_y + w*tangent_z
  ub: u*binormal_x + v*binormal_y + w*binormal_z
  k: u^2 + v^2 + w^2
  # The sound wave that runs along s n, for s = -1 or 1: its speed less un, and its changes of E, S
  # and p per unit of D.
  lead(s): c/W*(s*sqrt(1 - un^2 - c^2*(k - un^2)) - c*un/W)/(1 - k*c^2)
  gain(s): h*W/(1 - un*(un + lead(s)))
  energy(s): gain(s)*(1 - un^2)
  momentum(s, ui, ni): h*W*(ui - un*ni) + energy(s)*(un + lead(s))*ni
  pressure(s): gain(s)*lead(s)^2
  # A change of the state is (dD, dS, dE), with uS = u . dS and nS = n . dS. These give its change
  # of p, that of un times E + p, and the strengths of its waves.
  g: 1 - 1/h
  dp(dD, uS, dE): ((1 + g*k)*dE - (1 + g)*uS - dD/W)/(1/(gamma - 1) - g*k)
  dun(dD, uS, nS, dE): nS - un*(dE + dp(dD, uS, dE))
  sound(s, dD, uS, nS, dE): >-
    (dp(dD, uS, dE) - dun(dD, uS, nS, dE)*gain(-s)*lead(-s)/(h*W))
    /(lead(s)*(gain(s)*lead(s) - gain(-s)*lead(-s)))
  entropy(dD, uS, dE): W^2*(dD/W - (uS - k*(dE + dp(dD, uS, dE)) + dp(dD, uS, dE)/c^2)/h)
  sideways(s): energy(s) + pressure(s) - h*W
  shear(along, dD, uS, nS, dE): >-
    along*(sideways(-1)*sound(-1, dD, uS, nS, dE) + sideways(1)*sound(1, dD, uS, nS, dE)
    - dE - dp(dD, uS, dE))/h
waves:
  - speed: un + lead(-1)
    right:
      D: 1
      Sx: momentum(-1, u, n_x)
      Sy: momentum(-1, v, n_y)
      Sz: momentum(-1, w, n_z)
      E: energy(-1)
    left:
      D: sound(-1, 1, 0, 0, 0)
      Sx: sound(-1, 0, u, n_x, 0)
      Sy: sound(-1, 0, v, n_y, 0)
      Sz: sound(-1, 0, w, n_z, 0)
      E: sound(-1, 0, 0, 0, 1)
  - speed: un
    right: {D: 1/W, Sx: u, Sy: v, Sz: w, E: 1}
    left:
      D: entropy(1, 0, 0)
      Sx: entropy(0, u, 0)
      Sy: entropy(0, v, 0)
      Sz: entropy(0, w, 0)
      E: entropy(0, 0, 1)
  - speed: un
    right:
      D: W*ut
      Sx: h*(tangent_x + 2*W^2*ut*u)
      Sy: h*(tangent_y + 2*W^2*ut*v)
      Sz: h*(tangent_z + 2*W^2*ut*w)
      E: 2*h*W^2*ut
    left:
      D: shear(ut, 1, 0, 0, 0)
      Sx: shear(ut, 0, u, n_x, 0) + tangent_x/h
      Sy: shear(ut, 0, v, n_y, 0) + tangent_y/h
      Sz: shear(ut, 0, w, n_z, 0) + tangent_z/h
      E: shear(ut, 0, 0, 0, 1)
  - speed: un  # the second shear of 3D
    right:
      D: W*ub
      Sx: h*(binormal_x + 2*W^2*ub*u)
      Sy: h*(binormal_y + 2*W^2*ub*v)
      Sz: h*(binormal_z + 2*W^2*ub*w)
      E: 2*h*W^2*ub
    left:
      D: shear(ub, 1, 0, 0, 0)
      Sx: shear(ub, 0, u, n_x, 0) + binormal_x/h
      Sy: shear(ub, 0, v, n_y, 0) + binormal_y/h
      Sz: shear(ub, 0, w, n_z, 0) + binormal_z/h
      E: shear(ub, 0, 0, 0, 1)
  - speed: un + lead(1)
    right:
      D: 1
      Sx: momentum(1, u, n_x)
      Sy: momentum(1, v, n_y)
      Sz: momentum(1, w, n_z)
      E: energy(1)
    left:
      D: sound(1, 1, 0, 0, 0)
      Sx: sound(1, 0, u, n_x, 0)
      Sy: sound(1, 0, v, n_y, 0)
      Sz: sound(1, 0, w, n_z, 0)
      E: sound(1, 0, 0, 0, 1)
