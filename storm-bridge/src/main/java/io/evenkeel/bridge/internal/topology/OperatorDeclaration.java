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

  public OperatorDeclaration(String name, OperatorSettings settings, List<KeyedInput> inputs) {
    this.name = name;
    this.settings = WireCodec.encode(settings);
    this.inputs = List.copyOf(inputs);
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

  /** The components that send to this operator. */
  public List<String> sources() {
    return inputs.stream().map(KeyedInput::component).distinct().sorted().toList();
  }
}
