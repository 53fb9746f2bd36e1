package io.evenkeel.bridge.internal.codec;

import static java.util.Objects.requireNonNull;

import com.esotericsoftware.kryo.KryoException;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executor;
import java.util.concurrent.ForkJoinPool;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Caffeine's caches, of versions 2 and 3. What a copy has learnt of its keys' frequencies starts
 * afresh.
 */
final class CaffeineCaches implements CacheLibrary {
  private static final String LOADER = "cacheLoader";
  private static final String COUNTER = "statsCounter";
  private static final String EXECUTOR = "executor";
  private static final String EXPIRY = "expiry";
  private static final String REFRESH = "refreshAfterWriteNanos";

  /**
   * Takes the place of the common pool, where a listener would find another key's values in the
   * bolt's fields, and an eviction could come between a key's copy and its commit.
   */
  private static final Executor CALLER = Runnable::run;

  @Override
  public String mapField() {
    return "cache";
  }

  @Override
  public @Nullable Object loaderOf(LibraryObject wrapper) {
    return wrapper.has("mappingFunction") ? wrapper.call(LOADER) : null;
  }

  @Override
  public void complete(LibraryObject wrapper, @Nullable Object loader) {
    if (wrapper.has("isWeighted")) {
      wrapper.set("isWeighted", wrapper.part(mapField()).is("isWeighted"));
    }
    if (loader != null) {
      Class<?> loading = LibraryObject.beside(wrapper.target().getClass(), "LocalLoadingCache");
      wrapper.set(
          "mappingFunction", LibraryObject.callStatic(loading, "newMappingFunction", loader));
      wrapper.set(
          "bulkMappingFunction",
          LibraryObject.callStatic(loading, "newBulkMappingFunction", loader));
      Stream.of("loader", LOADER).filter(wrapper::has).forEach(name -> wrapper.set(name, loader));
    }
  }

  @Override
  public Map<String, Object> settingsOf(LibraryObject map) {
    if (map.has("isAsync") && Boolean.TRUE.equals(map.get("isAsync"))) {
      throw new KryoException("an asynchronous cache has entries that other threads complete");
    }
    Map<String, @Nullable Object> found = new LinkedHashMap<>();
    found.put("removalListener", map.has("removalListener") ? map.get("removalListener") : null);
    found.put("evictionListener", evictionListenerOf(map));
    found.put(COUNTER, map.is("isRecordingStats") ? map.call(COUNTER) : null);
    Object executor = map.part(EXECUTOR).target();
    found.put(
        EXECUTOR,
        executor.equals(CALLER) || executor.equals(ForkJoinPool.commonPool()) ? null : executor);
    if (isBounded(map)) {
      addBounds(map, found);
    }
    Map<String, Object> settings = new LinkedHashMap<>();
    found.forEach(
        (name, value) -> {
          if (value != null) {
            settings.put(name, value);
          }
        });
    return settings;
  }

  @Override
  public LibraryObject create(Class<?> type, Map<String, Object> settings) {
    LibraryObject builder =
        new LibraryObject(
            requireNonNull(
                LibraryObject.callStatic(LibraryObject.beside(type, "Caffeine"), "newBuilder")));
    // A refresh would hold the task up.
    builder.set(EXECUTOR, settings.containsKey(REFRESH) ? null : CALLER);
    settings.forEach(
        (name, value) -> {
          switch (name) {
            case COUNTER -> builder.call("recordStats");
            case "weakValues", "softValues" -> builder.call(name);
            case LOADER -> {}
            default -> builder.set(name, value);
          }
        });
    Object loader = settings.get(LOADER);
    LibraryObject map =
        (loader == null ? builder.result("build") : builder.result("build", loader))
            .part(mapField());
    if (settings.containsKey(COUNTER)) {
      map.set(COUNTER, settings.get(COUNTER));
    }
    return map;
  }

  @Override
  public List<Item> itemsOf(LibraryObject map) {
    List<Item> items = new ArrayList<>();
    data(map)
        .forEach(
            (key, held) -> {
              if (!isBounded(map)) {
                items.add(new Item(key, held, 0, 0, 0));
                return;
              }
              LibraryObject node = new LibraryObject(held);
              Object value = node.call("getValue");
              if (value != null && node.is("isAlive")) {
                items.add(
                    new Item(
                        key,
                        value,
                        node.number("getWriteTime"),
                        node.number("getAccessTime"),
                        node.number("getVariableTime")));
              }
            });
    items.sort(Comparator.comparingLong(Item::accessed).thenComparingLong(Item::written));
    return items;
  }

  @Override
  public void fill(LibraryObject map, List<Item> items) {
    Map<String, @Nullable Object> own = new HashMap<>();
    own.put(EXECUTOR, map.set(EXECUTOR, CALLER));
    if (map.has(TICKER)) {
      own.put(TICKER, map.set(TICKER, answering(map, "Ticker", 0)));
    }
    if (map.has(EXPIRY) && map.get(EXPIRY) != null) {
      own.put(EXPIRY, map.set(EXPIRY, answering(map, "Expiry", Long.MAX_VALUE)));
    }
    items.forEach(item -> map.call("put", item.key(), item.value()));
    cleanUp(map);
    if (isBounded(map)) {
      items.stream()
          .sorted(Comparator.comparingLong(Item::written))
          .forEach(item -> restoreTimes(map, item));
    }
    own.forEach(map::set);
  }

  @Override
  public void cleanUp(LibraryObject map) {
    map.call("cleanUp");
  }

  private static void addBounds(LibraryObject map, Map<String, @Nullable Object> found) {
    if (map.is("collectKeys")) {
      throw new KryoException(
          "a cache with weak keys compares them by identity, which a copy loses");
    } else if (map.call("pacer") != null) {
      throw new KryoException(
          "a cache with a scheduler would go on expiring entries on the task that it has left");
    }
    found.put(LOADER, map.get(LOADER));
    if (map.is("evicts")) {
      boolean weighted = map.is("isWeighted");
      found.put(weighted ? "maximumWeight" : "maximumSize", map.call("maximum"));
      found.put("weigher", weighted ? map.part("weigher").get("delegate") : null);
    }
    found.put(
        "expireAfterAccessNanos",
        map.is("expiresAfterAccess") ? map.call("expiresAfterAccessNanos") : null);
    found.put(
        "expireAfterWriteNanos",
        map.is("expiresAfterWrite") ? map.call("expiresAfterWriteNanos") : null);
    found.put(REFRESH, map.is("refreshAfterWrite") ? map.call(REFRESH) : null);
    found.put(EXPIRY, map.is("expiresVariable") ? map.call(EXPIRY) : null);
    if (map.is("collectValues")) {
      found.put(map.part("nodeFactory").is("softValues") ? "softValues" : "weakValues", true);
    }
    Object ticker = map.result("expirationTicker").target();
    // The system's, or that of a cache which needs none.
    found.put(
        TICKER,
        ticker instanceof Enum<?>
                && ticker.getClass().getPackage().equals(map.target().getClass().getPackage())
            ? null
            : ticker);
  }

  /** Version 2 has a writer in its place, which may also be one of the user's own. */
  private static @Nullable Object evictionListenerOf(LibraryObject map) {
    if (!map.has("writer")) {
      return map.has("evictionListener") ? map.get("evictionListener") : null;
    }
    LibraryObject writer = map.part("writer");
    return switch (writer.target().getClass().getSimpleName()) {
      case "DisabledWriter" -> null;
      case "CacheWriterAdapter" -> writer.get("delegate");
      default ->
          throw new KryoException("a cache with a CacheWriter would write its entries again");
    };
  }

  private static void restoreTimes(LibraryObject map, Item item) {
    Object found = data(map).get(item.key());
    if (found == null) {
      return;
    }
    LibraryObject node = new LibraryObject(found);
    node.call("setAccessTime", item.accessed());
    node.call("setWriteTime", item.written());
    if (map.is("expiresAfterWrite")) {
      map.result("writeOrderDeque").call("moveToBack", found);
    }
    if (map.is("expiresVariable")) {
      node.call("setVariableTime", item.deadline());
      map.result("timerWheel").call("reschedule", found);
    }
  }

  /** An object of one of Caffeine's interfaces, whose methods all give this number. */
  private static Object answering(LibraryObject map, String name, long number) {
    Class<?> type = LibraryObject.beside(map.target().getClass(), name);
    return Proxy.newProxyInstance(
        type.getClassLoader(), new Class<?>[] {type}, (proxy, method, arguments) -> number);
  }

  private static boolean isBounded(LibraryObject map) {
    return map.has("nodeFactory");
  }

  private static Map<?, ?> data(LibraryObject map) {
    return (Map<?, ?>) map.part("data").target();
  }
}
