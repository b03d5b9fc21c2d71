title: Lax's shock tube
model: euler
domain: {x: [0, 1]}
grid: {points: 3200}
define:
  s: (x - 0.5)/max(t, 1e-12)
  fan: 0.445*(5/6 + (0.698 - s)/19.98939)^5
exact:
  rho: if(s < -2.633565, 0.445, if(s < -1.636697, fan,
       if(s < 1.528723, 0.3445685, if(s < 2.479321, 1.304085, 0.5))))
initial:
  rho: if(x < 0.5, 0.445, 0.5)
  u: if(x < 0.5, 0.698, 0)
  p: if(x < 0.5, 3.528, 0.571)
boundary: {default: copy}
time: {end: 0.14}
