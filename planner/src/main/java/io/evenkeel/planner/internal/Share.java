package io.evenkeel.planner.internal;

/** Some of a lot's units, on a task or taken from it. */
record Share(Lot lot, int task, int count) {
  double cost() {
    return lot.cost * count;
  }

  Share only(int units) {
    return new Share(lot, task, units);
  }
}
