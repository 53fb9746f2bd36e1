package io.evenkeel.protocol.internal.key;

/** An enum constant by name, so that the controller can route it without the user's class. */
public record EnumConstant(String type, String name) {
  @Override
  public String toString() {
    return name;
  }
}
