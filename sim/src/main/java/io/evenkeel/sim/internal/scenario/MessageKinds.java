package io.evenkeel.sim.internal.scenario;

import static java.util.Objects.requireNonNull;

import io.evenkeel.protocol.internal.message.ToCoordinator;
import io.evenkeel.protocol.internal.message.ToWorker;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The control messages, by the names of their classes. */
public final class MessageKinds {
  public static final String ANY = "any";

  private static final Map<Class<?>, String> LABELS =
      Stream.of(ToCoordinator.class, ToWorker.class)
          .flatMap(family -> Stream.of(family.getPermittedSubclasses()))
          .distinct()
          .collect(Collectors.toMap(type -> type, MessageKinds::label));

  private MessageKinds() {}

  public static String of(Class<?> message) {
    return requireNonNull(LABELS.get(message));
  }

  static List<String> labels() {
    return Stream.concat(Stream.of(ANY), LABELS.values().stream().sorted()).toList();
  }

  private static String label(Class<?> type) {
    return type.getSimpleName().replaceAll("(?<=.)(?=[A-Z])", "-").toLowerCase(Locale.ROOT);
  }
}
