package io.evenkeel.bridge.internal.codec;

import static java.util.Objects.requireNonNull;

import com.esotericsoftware.kryo.KryoException;
import java.lang.reflect.Constructor;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.stream.Stream;

/** Guava's {@code LocalCache}, with its order of eviction. */
final class GuavaCaches implements CacheLibrary {
  private static final String LOADER = "defaultLoader";
  private static final String COUNTS = "counts";
  private static final String COUNTER = "globalStatsCounter";
  private static final List<String> STATISTICS =
      List.of(
          "hitCount",
          "missCount",
          "loadSuccessCount",
          "loadExceptionCount",
          "totalLoadTime",
          "evictionCount");

  /** The map's fields that its builder has too. */
  private static final List<String> SETTINGS =
      List.of(
          "concurrencyLevel",
          "keyEquivalence",
          "valueEquivalence",
          "keyStrength",
          "valueStrength",
          "weigher",
          "expireAfterAccessNanos",
          "expireAfterWriteNanos",
          "refreshNanos",
          "removalListener",
          LOADER);

  private final Map<Class<?>, LibraryObject> plainMaps = new ConcurrentHashMap<>();

  @Override
  public String mapField() {
    return "localCache";
  }

  @Override
  public Map<String, Object> settingsOf(LibraryObject map) {
    if (map.is("usesKeyReferences")) {
      throw new KryoException(
          "a cache with weak keys compares them by identity, which a copy loses");
    }
    LibraryObject plain = plainLike(map);
    Map<String, Object> settings = new LinkedHashMap<>();
    for (String name : SETTINGS) {
      if (!Objects.equals(map.get(name), plain.get(name))) {
        settings.put(name, map.part(name).target());
      }
    }
    if (map.is("evictsBySize")) {
      settings.put(
          map.is("customWeigher") ? "maximumWeight" : "maximumSize",
          map.part("maxWeight").target());
    }
    Object ticker = map.part(TICKER).target();
    if (map.is("recordsTime")
        && !ticker.equals(LibraryObject.callStatic(ticker.getClass(), "systemTicker"))) {
      settings.put(TICKER, ticker);
    }
    if (!Objects.equals(map.get(COUNTER), plain.get(COUNTER))) {
      List<LibraryObject> counters =
          Stream.concat(
                  segments(map).map(segment -> segment.part("statsCounter")),
                  Stream.of(map.part(COUNTER)))
              .toList();
      settings.put(
          COUNTS,
          STATISTICS.stream()
              .mapToLong(
                  name ->
                      counters.stream()
                          .mapToLong(counter -> counter.part(name).number("sum"))
                          .sum())
              .toArray());
    }
    return settings;
  }

  @Override
  public LibraryObject create(Class<?> type, Map<String, Object> settings) {
    LibraryObject builder =
        new LibraryObject(
            requireNonNull(
                LibraryObject.callStatic(
                    LibraryObject.beside(type, "CacheBuilder"), "newBuilder")));
    settings.forEach(
        (name, value) -> {
          if (name.equals(COUNTS)) {
            builder.call("recordStats");
          } else if (!name.equals(LOADER)) {
            builder.set(name, value);
          }
        });
    Constructor<?> constructor = type.getDeclaredConstructors()[0];
    constructor.setAccessible(true);
    LibraryObject map =
        new LibraryObject(
            ClassLayout.construct(constructor, builder.target(), settings.get(LOADER)));
    if (settings.get(COUNTS) instanceof long[] counts) {
      for (int i = 0; i < counts.length; i++) {
        map.part(COUNTER).part(STATISTICS.get(i)).call("add", counts[i]);
      }
    }
    return map;
  }

  @Override
  public List<Item> itemsOf(LibraryObject map) {
    boolean written = map.is("recordsWrite");
    boolean accessed = map.is("recordsAccess");
    List<Item> items = new ArrayList<>();
    segments(map)
        .flatMap(segment -> entriesOf(segment, map.is("usesAccessQueue")))
        .forEach(
            entry -> {
              // Null while it is being loaded, or once it has been collected.
              Object value = entry.result("getValueReference").call("get");
              if (value != null) {
                items.add(
                    new Item(
                        entry.result("getKey").target(),
                        value,
                        written ? entry.number("getWriteTime") : 0,
                        accessed ? entry.number("getAccessTime") : 0,
                        0));
              }
            });
    return items;
  }

  @Override
  public void fill(LibraryObject map, List<Item> items) {
    // That of a cache which keeps no times stands still.
    Object ticker = map.set(TICKER, plainLike(map).get(TICKER));
    items.forEach(item -> map.call("put", item.key(), item.value()));
    for (Item item : items.stream().sorted(Comparator.comparingLong(Item::written)).toList()) {
      Object hash = map.result("hash", item.key()).target();
      LibraryObject segment = map.result("segmentFor", hash);
      Object found = segment.call("getEntry", item.key(), hash);
      if (found != null && map.is("recordsAccess")) {
        new LibraryObject(found).call("setAccessTime", item.accessed());
      }
      if (found != null && map.is("recordsWrite")) {
        new LibraryObject(found).call("setWriteTime", item.written());
        segment.part("writeQueue").call("offer", found);
      }
    }
    map.set(TICKER, ticker);
  }

  @Override
  public void cleanUp(LibraryObject map) {
    map.call("cleanUp");
  }

  private LibraryObject plainLike(LibraryObject map) {
    return plainMaps.computeIfAbsent(map.target().getClass(), type -> create(type, Map.of()));
  }

  private static Stream<LibraryObject> segments(LibraryObject map) {
    return Stream.of((Object[]) map.part("segments").target()).map(LibraryObject::new);
  }

  private static Stream<LibraryObject> entriesOf(LibraryObject segment, boolean inOrderOfUse) {
    if (inOrderOfUse) {
      segment.call("drainRecencyQueue");
      return ((Collection<?>) segment.part("accessQueue").target())
          .stream().map(LibraryObject::new);
    }
    AtomicReferenceArray<?> table = (AtomicReferenceArray<?>) segment.part("table").target();
    List<LibraryObject> entries = new ArrayList<>();
    for (int slot = 0; slot < table.length(); slot++) {
      for (Object entry = table.get(slot);
          entry != null;
          entry = new LibraryObject(entry).call("getNext")) {
        entries.add(new LibraryObject(entry));
      }
    }
    return entries.stream();
  }
}
