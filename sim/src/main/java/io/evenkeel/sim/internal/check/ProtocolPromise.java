package io.evenkeel.sim.internal.check;

/** The protocol's promises. */
public enum ProtocolPromise {
  ONE_OWNER("One owner"),
  NOTHING_LOST("Nothing lost or doubled"),
  ORDER("Order"),
  OTHER_KEYS_FLOW("Other keys flow"),
  OFF_THE_DATA_PATH("The controller is off the data path"),
  MIGRATIONS_END("Every migration ends");

  private final String title;

  ProtocolPromise(String title) {
    this.title = title;
  }

  public String title() {
    return title;
  }
}
