package io.evenkeel.sim.internal.scenario;

import java.util.Collection;
import java.util.List;
import java.util.Locale;

/** Names as scenario files and results spell them: {@code lose-marker}, {@code chunk-ack}. */
public final class ScenarioNames {
  private ScenarioNames() {}

  public static String of(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** Throws {@link IllegalArgumentException}, naming the choices, if no constant has the label. */
  static <E extends Enum<E>> E parse(Class<E> type, String what, String label) {
    List<E> constants = List.of(type.getEnumConstants());
    List<String> labels = constants.stream().map(ScenarioNames::of).toList();
    return constants.get(labels.indexOf(oneOf(labels, what, label)));
  }

  static String oneOf(Collection<String> labels, String what, String label) {
    if (!labels.contains(label)) {
      throw new IllegalArgumentException(
          "unknown " + what + " '" + label + "': use one of " + String.join(", ", labels));
    }
    return label;
  }
}
