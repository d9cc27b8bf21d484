const SECONDS = 60;

function startTimer(minutes) {
  let left = minutes * SECONDS;
  return left;
}
