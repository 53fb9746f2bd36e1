package io.evenkeel.planner.internal.model;

/** Some of a lot's units, on a task or taken from it. */
public record GroupPortion(MovableGroup group, int task, int count) {
  public double cost() {
    return group.cost * count;
  }

  public GroupPortion only(int units) {
    return new GroupPortion(group, task, units);
  }
}
