const SECONDS = 60;

function startTimer(minutes) {
  var left = minutes * SECONDS;
  document.querySelectorAll('.step').forEach((step) => step.remove());
  return left;
}
