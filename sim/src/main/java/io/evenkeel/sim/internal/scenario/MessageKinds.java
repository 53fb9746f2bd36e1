package io.evenkeel.sim.internal.scenario;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonSubTypes;
import io.evenkeel.protocol.internal.message.ToCoordinator;
import io.evenkeel.protocol.internal.message.ToWorker;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The control messages, by the names that they have on the wire. */
public final class MessageKinds {
  public static final String ANY = "any";

  private static final Map<Class<?>, String> LABELS =
      Stream.of(ToCoordinator.class, ToWorker.class)
          .flatMap(family -> Stream.of(family.getAnnotation(JsonSubTypes.class).value()))
          .distinct()
          .collect(Collectors.toMap(JsonSubTypes.Type::value, MessageKinds::label));

  private MessageKinds() {}

  public static String of(Class<?> message) {
    return requireNonNull(LABELS.get(message));
  }

  static List<String> labels() {
    return Stream.concat(Stream.of(ANY), LABELS.values().stream().sorted()).toList();
  }

  private static String label(JsonSubTypes.Type kind) {
    return (kind.name().isEmpty() ? kind.value().getSimpleName() : kind.name())
        .replaceAll("(?<=.)(?=[A-Z])", "-")
        .toLowerCase(Locale.ROOT);
  }
}
