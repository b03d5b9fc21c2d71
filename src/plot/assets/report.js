// Shows the frame that the slider points to. Without scripts the page shows the last one.
"use strict";
const figures = document.querySelectorAll("#frames figure");
if (figures.length > 1) {
  const slider = document.getElementById("slider");
  const play = document.getElementById("play");
  const pause = Math.min(Math.max(6000 / figures.length, 60), 600); // ms; a run lasts about 6 s
  let timer = null;

  const show = (index) => {
    const label = "t = " + figures[index].dataset.time;
    figures.forEach((figure, k) => { figure.hidden = k !== index; });
    slider.value = index;
    slider.setAttribute("aria-valuetext", label);
    document.getElementById("time").textContent = label;
  };
  const stop = () => {
    clearInterval(timer);
    timer = null;
    play.textContent = "Play";
  };
  const advance = () => show((slider.valueAsNumber + 1) % figures.length);

  slider.addEventListener("input", () => {
    stop();
    show(slider.valueAsNumber);
  });
  play.addEventListener("click", () => {
    if (timer !== null) return stop();
    play.textContent = "Pause";
    advance();
    timer = setInterval(advance, pause);
  });
  document.getElementById("controls").hidden = false;
  show(figures.length - 1);
}
