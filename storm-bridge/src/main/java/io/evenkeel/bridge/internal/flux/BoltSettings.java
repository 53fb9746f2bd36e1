package io.evenkeel.bridge.internal.flux;

import static java.util.Objects.requireNonNull;

import io.evenkeel.bridge.Balancing;
import io.evenkeel.bridge.FieldMerge;
import io.evenkeel.bridge.StateStore;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads one bolt's entry of a YAML file. Its keys are the methods of {@link Balancing}. */
final class BoltSettings {
  private static final Pattern DURATION = Pattern.compile("(\\d{1,9}) ?(ms|s|m|h|d)");
  private static final Map<String, ChronoUnit> UNITS =
      Map.of(
          "ms",
          ChronoUnit.MILLIS,
          "s",
          ChronoUnit.SECONDS,
          "m",
          ChronoUnit.MINUTES,
          "h",
          ChronoUnit.HOURS,
          "d",
          ChronoUnit.DAYS);

  private static final Map<String, BiFunction<Balancing, Object, Balancing>> SETTERS =
      new TreeMap<>(
          Map.ofEntries(
              setter("keyedFields", (to, value) -> to.keyedFields(names(value))),
              setter("merge", BoltSettings::merges),
              setter("shards", (to, value) -> to.shards(integer(value))),
              setter("interval", (to, value) -> to.interval(duration(value))),
              setter("window", (to, value) -> to.window(integer(value))),
              setter("expireAfter", (to, value) -> to.expireAfter(duration(value))),
              setter("store", (to, value) -> to.store(store(value))),
              setter("exactlyOnce", (to, value) -> to.exactlyOnce(names(value))),
              setter("idHorizon", (to, value) -> to.idHorizon(duration(value))),
              setter("emitIds", (to, value) -> to.emitIds(text(value))),
              setter("activeTasks", (to, value) -> to.activeTasks(integer(value))),
              setter(
                  "manual",
                  (to, value) -> as(Boolean.class, "true or false", value) ? to.manual() : to),
              setter("algorithm", (to, value) -> to.algorithm(text(value))),
              setter("tolerance", (to, value) -> to.tolerance(number(value))),
              setter("beta", (to, value) -> to.beta(number(value))),
              setter("maxTableSize", (to, value) -> to.maxTableSize(integer(value))),
              setter("degree", (to, value) -> to.degree(integer(value))),
              setter("migrationTimeout", (to, value) -> to.migrationTimeout(duration(value))),
              setter(
                  "maxBatchBytes",
                  (to, value) ->
                      to.maxBatchBytes(value instanceof Long large ? large : integer(value))),
              setter("maxBatchLoad", (to, value) -> to.maxBatchLoad(number(value))),
              setter("maxHeldTuples", (to, value) -> to.maxHeldTuples(integer(value)))));

  private BoltSettings() {}

  /** An error starts with the path, which says where in the file the entry is. */
  static Balancing read(String path, @Nullable Object entry) {
    if (entry == null) {
      return Balancing.defaults();
    }
    if (!(entry instanceof Map<?, ?> settings)) {
      throw new IllegalArgumentException(path + " must be a map, such as {keyedFields: [counts]}");
    }
    Balancing balancing = Balancing.defaults();
    for (Map.Entry<?, ?> setting : settings.entrySet()) {
      BiFunction<Balancing, Object, Balancing> setter =
          SETTERS.get(String.valueOf(setting.getKey()));
      if (setter == null) {
        throw new IllegalArgumentException(
            path + ": there is no setting '" + setting.getKey() + "', only " + SETTERS.keySet());
      }
      try {
        balancing = setter.apply(balancing, setting.getValue());
      } catch (IllegalArgumentException e) {
        throw new IllegalArgumentException(
            path + "." + setting.getKey() + ": " + e.getMessage(), e);
      }
    }
    return balancing;
  }

  private static Map.Entry<String, BiFunction<Balancing, Object, Balancing>> setter(
      String name, BiFunction<Balancing, Object, Balancing> set) {
    return Map.entry(name, set);
  }

  private static String[] names(Object value) {
    return (value instanceof List<?> list ? list.stream() : Stream.of(value))
        .map(BoltSettings::text)
        .toArray(String[]::new);
  }

  private static Balancing merges(Balancing to, Object value) {
    Map<?, ?> byField = as(Map.class, "a map from each keyed field to a class", value);
    Balancing merging = to;
    for (Map.Entry<?, ?> merge : byField.entrySet()) {
      merging = merging.merge(text(merge.getKey()), newMerge(text(merge.getValue())));
    }
    return merging;
  }

  private static FieldMerge<?> newMerge(String className) {
    try {
      return Class.forName(className, false, Thread.currentThread().getContextClassLoader())
          .asSubclass(FieldMerge.class)
          .getConstructor()
          .newInstance();
    } catch (ReflectiveOperationException | ClassCastException e) {
      throw new IllegalArgumentException(
          "%s must be a public FieldMerge with a constructor that takes nothing (%s)"
              .formatted(className, e),
          e);
    }
  }

  /** No error repeats the value, which may hold a password. */
  private static StateStore store(Object value) {
    if (value instanceof String url) {
      return url.equals("memory") ? StateStore.memory() : StateStore.jdbc(url);
    } else if (value instanceof Map<?, ?> map
        && map.size() == 2
        && map.get("jdbc") instanceof String url
        && map.get("passwordFromEnv") instanceof String variable) {
      return StateStore.jdbc(url).passwordFromEnv(variable);
    }
    throw new IllegalArgumentException(
        "must be memory, a JDBC URL, or {jdbc: URL, passwordFromEnv: VARIABLE}");
  }

  private static Duration duration(Object value) {
    Matcher parts = DURATION.matcher(String.valueOf(value));
    if (!parts.matches()) {
      throw new IllegalArgumentException(
          "must be a duration such as 500ms, 10s, 5m, 2h or 1d, not " + value);
    }
    return Duration.of(Long.parseLong(parts.group(1)), requireNonNull(UNITS.get(parts.group(2))));
  }

  private static String text(Object value) {
    return as(String.class, "a name", value);
  }

  private static int integer(Object value) {
    return as(Integer.class, "a whole number", value);
  }

  private static double number(Object value) {
    return as(Number.class, "a number", value).doubleValue();
  }

  private static <V> V as(Class<V> type, String expected, Object value) {
    if (!type.isInstance(value)) {
      throw new IllegalArgumentException("must be " + expected + ", not " + value);
    }
    return type.cast(value);
  }
}
