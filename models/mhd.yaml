# Ideal magnetohydrodynamics, in units where the magnetic pressure is |B|^2/2. The variable psi
# carries errors in div B away at the speed c_h, and damps them (Dedner et al. 2002).
#
#   rho_t + div m = 0                          m = rho u
#   m_t + div(m u - B B) + grad P = 0          P = p + |B|^2/2
#   E_t + div((K + P) u + (psi - u . B) B) = 0
#   B_t + div(u B - B u) + grad psi = 0
#   psi_t + c_h^2 div B = -c_h psi/reach
#
# Here K = p/(gamma - 1) + (rho |u|^2 + |B|^2)/2, and E = K + (psi/c_h)^2/2. With that last term, the
# energy that the cleaning gives to the field does not come out of the pressure.
parameters:
  gamma: 5/3  # ratio of specific heats
  c_h: 4      # best a little above the speed of the fastest wave
  reach: 0.2  # the distance over which psi decays
define:
  u: mx/rho
  v: my/rho
  w: mz/rho
  p_magnetic: (Bx^2 + By^2 + Bz^2)/2
  p: (gamma - 1)*(E_carried - (mx*u + my*v + mz*w)/2 - p_magnetic)
  p_total: p + p_magnetic
  c: sqrt(gamma*p/rho)
  E_carried: E - (psi/c_h)^2/2
  uB: u*Bx + v*By + w*Bz
  Bn: Bx*n_x + By*n_y + Bz*n_z
  divB: diff(Bx, x) + diff(By, y) + diff(Bz, z)
equations:
  rho: {flux_x: mx, flux_y: my, flux_z: mz}
  mx: {flux_x: mx*u - Bx*Bx + p_total, flux_y: mx*v - Bx*By, flux_z: mx*w - Bx*Bz}
  my: {flux_x: my*u - By*Bx, flux_y: my*v - By*By + p_total, flux_z: my*w - By*Bz}
  mz: {flux_x: mz*u - Bz*Bx, flux_y: mz*v - Bz*By, flux_z: mz*w - Bz*Bz + p_total}
  E:
    flux_x: (E_carried + p_total)*u + (psi - uB)*Bx
    flux_y: (E_carried + p_total)*v + (psi - uB)*By
    flux_z: (E_carried + p_total)*w + (psi - uB)*Bz
  Bx: {flux_x: psi, flux_y: Bx*v - By*u, flux_z: Bx*w - Bz*u}
  By: {flux_x: By*u - Bx*v, flux_y: psi, flux_z: By*w - Bz*v}
  Bz: {flux_x: Bz*u - Bx*w, flux_y: Bz*v - By*w, flux_z: psi}
  psi: {flux_x: c_h^2*Bx, flux_y: c_h^2*By, flux_z: c_h^2*Bz, source: -c_h/reach*psi}
fields: [u, v, w, p]
positive: [rho, p]
vectors: [[mx, my, mz], [Bx, By, Bz]]
all_components: true
divergence_free: [Bx, By, Bz]
conditions:
  wall: [mx*n_x + my*n_y + mz*n_z = 0, Bn = 0]  # a conductor that the field does not enter
  line-tied: [mx = 0, my = 0, mz = 0, psi = 0]  # a conductor in which the field is frozen
surface:
  force_x: p_total*n_x - Bn*Bx
  force_y: p_total*n_y - Bn*By
  force_z: p_total*n_z - Bn*Bz

wave_terms:
  un: u*n_x + v*n_y + w*n_z
  alfven: abs(Bn)/sqrt(rho)
  across: ((Bx - Bn*n_x)^2 + (By - Bn*n_y)^2 + (Bz - Bn*n_z)^2)/rho
  split: sqrt((c^2 - alfven^2 - across)^2 + 4*c^2*across)
  fast: sqrt((c^2 + alfven^2 + across + split)/2)
  slow: c*alfven/fast
waves:
  - {speed: -c_h}
  - {speed: un - fast}
  - {speed: un - alfven}
  - {speed: un - slow}
  - {speed: un}
  - {speed: un + slow}
  - {speed: un + alfven}
  - {speed: un + fast}
  - {speed: c_h}
