package io.evenkeel.bridge.internal.topology;

import io.evenkeel.protocol.internal.message.OperatorSettings;
import io.evenkeel.protocol.internal.wire.Wire;
import java.io.Serializable;
import java.util.List;

/** A balanced bolt, as workers learn of it from the topology. */
public final class Operator implements Serializable {
  private static final long serialVersionUID = 1;

  private final String name;
  private final byte[] settings;
  private final List<KeyedInput> inputs;

  Operator(String name, OperatorSettings settings, List<KeyedInput> inputs) {
    this.name = name;
    this.settings = Wire.encode(settings);
    this.inputs = List.copyOf(inputs);
  }

  public String name() {
    return name;
  }

  public OperatorSettings settings() {
    return Wire.decode(settings, OperatorSettings.class);
  }

  public List<KeyedInput> inputs() {
    return inputs;
  }

  /** The components that send to this operator. */
  public List<String> sources() {
    return inputs.stream().map(KeyedInput::component).distinct().sorted().toList();
  }

  public String markerStream() {
    return "evenkeel-marker-" + name;
  }
}
