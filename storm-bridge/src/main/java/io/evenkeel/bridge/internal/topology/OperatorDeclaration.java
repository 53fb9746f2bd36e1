package io.evenkeel.bridge.internal.topology;

import io.evenkeel.protocol.internal.message.OperatorSettings;
import io.evenkeel.protocol.internal.wire.WireCodec;
import java.io.Serializable;
import java.util.List;

/** A balanced bolt, as workers learn of it from the topology. */
public final class OperatorDeclaration implements Serializable {
  private static final long serialVersionUID = 1;

  private final String name;
  private final byte[] settings;
  private final List<KeyedInput> inputs;
  private final List<String> distantSpouts;

  public OperatorDeclaration(
      String name, OperatorSettings settings, List<KeyedInput> inputs, List<String> distantSpouts) {
    this.name = name;
    this.settings = WireCodec.encode(settings);
    this.inputs = List.copyOf(inputs);
    this.distantSpouts = List.copyOf(distantSpouts);
  }

  public String name() {
    return name;
  }

  public OperatorSettings settings() {
    return WireCodec.decode(settings, OperatorSettings.class);
  }

  public List<KeyedInput> inputs() {
    return inputs;
  }

  /** The spouts whose tuples reach this operator through bolts. */
  public List<String> distantSpouts() {
    return distantSpouts;
  }

  /** The components that send to this operator. */
  public List<String> sources() {
    return inputs.stream().map(KeyedInput::component).distinct().sorted().toList();
  }
}
