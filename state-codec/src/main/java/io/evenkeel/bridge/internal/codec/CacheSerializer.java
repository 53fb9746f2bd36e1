package io.evenkeel.bridge.internal.codec;

import com.esotericsoftware.kryo.Kryo;
import com.esotericsoftware.kryo.Serializer;
import com.esotericsoftware.kryo.io.Input;
import com.esotericsoftware.kryo.io.Output;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.objenesis.instantiator.ObjectInstantiator;
import org.objenesis.strategy.StdInstantiatorStrategy;

/**
 * Guava's and Caffeine's caches, also shaded ones, whose own serial form has no entries. A copy has
 * the settings, the statistics, and each entry with its age.
 */
public final class CacheSerializer extends Serializer<Object> {
  /** {@code nanoTime} has another origin in each JVM. Even, as Caffeine uses a time's last bit. */
  private static final long TO_WALL_CLOCK =
      (TimeUnit.MILLISECONDS.toNanos(System.currentTimeMillis()) - System.nanoTime()) & ~1L;

  private static final Pattern GUAVA =
      Pattern.compile(".*\\.cache\\.LocalCache(\\$LocalManualCache)?");
  private static final Pattern CAFFEINE =
      Pattern.compile(".*\\.caffeine\\.cache\\.(Bounded|Unbounded)LocalCache(\\$\\w+ManualCache)?");

  private static final ClassValue<Optional<CacheLibrary>> LIBRARIES =
      new ClassValue<>() {
        @Override
        protected Optional<CacheLibrary> computeValue(Class<?> type) {
          for (Class<?> level : ClassLayout.lineage(type)) {
            if (GUAVA.matcher(level.getName()).matches()
                && (level.isMemberClass()
                    || Stream.of(level.getDeclaredClasses())
                        .anyMatch(member -> member.getSimpleName().equals("LocalManualCache")))) {
              return Optional.of(new GuavaCaches());
            } else if (CAFFEINE.matcher(level.getName()).matches()) {
              return Optional.of(new CaffeineCaches());
            }
          }
          return Optional.empty();
        }
      };

  private final CacheLibrary library;
  private final ObjectInstantiator<?> blanks;

  CacheSerializer(Class<?> type) {
    this.library = LIBRARIES.get(type).orElseThrow();
    this.blanks = new StdInstantiatorStrategy().newInstantiatorOf(type);
  }

  /** Whether its objects are caches, or their {@code asMap()}. */
  public static boolean handles(Class<?> type) {
    return LIBRARIES.get(type).isPresent();
  }

  /** Has a cache remove its expired entries, and says whether there were any. */
  public static boolean expire(Object cache) {
    CacheLibrary library = LIBRARIES.get(cache.getClass()).orElseThrow();
    Map<?, ?> map =
        (Map<?, ?>)
            (cache instanceof Map
                ? cache
                : new LibraryObject(cache).part(library.mapField()).target());
    int before = map.size();
    library.cleanUp(new LibraryObject(map));
    return map.size() != before;
  }

  @Override
  public void write(Kryo kryo, Output out, Object value) {
    LibraryObject cache = new LibraryObject(value);
    if (!(value instanceof Map)) {
      ObjectGraph.write(kryo, out, cache.get(library.mapField()));
      ObjectGraph.write(kryo, out, library.loaderOf(cache));
      return;
    }
    Map<String, Object> settings = library.settingsOf(cache);
    ObjectGraph.of(kryo).writeParts(value, () -> ObjectGraph.write(kryo, out, settings));
    long shift = shiftFor(settings);
    List<CacheLibrary.Item> items = library.itemsOf(cache);
    out.writeVarInt(items.size(), true);
    for (CacheLibrary.Item item : items) {
      ObjectGraph.write(kryo, out, item.key());
      ObjectGraph.write(kryo, out, item.value());
      out.writeLong(item.written() + shift);
      out.writeLong(item.accessed() + shift);
      out.writeLong(item.deadline() + shift);
    }
  }

  @Override
  @SuppressWarnings("unchecked")
  public Object read(Kryo kryo, Input in, Class<?> type) {
    if (!Map.class.isAssignableFrom(type)) {
      LibraryObject wrapper = new LibraryObject(blanks.newInstance());
      kryo.reference(wrapper.target());
      wrapper.set(library.mapField(), kryo.readClassAndObject(in));
      library.complete(wrapper, kryo.readClassAndObject(in));
      return wrapper.target();
    }
    Map<String, Object> settings = (Map<String, Object>) kryo.readClassAndObject(in);
    LibraryObject map = library.create(type, settings);
    kryo.reference(map.target());
    long shift = shiftFor(settings);
    List<CacheLibrary.Item> items = new ArrayList<>();
    for (int left = in.readVarInt(true); left > 0; left--) {
      items.add(
          new CacheLibrary.Item(
              kryo.readClassAndObject(in),
              kryo.readClassAndObject(in),
              in.readLong() - shift,
              in.readLong() - shift,
              in.readLong() - shift));
    }
    if (!items.isEmpty()) {
      // A cycle may have left a key or a value half built, and the cache hashes and weighs them.
      ObjectGraph.of(kryo).afterRead(() -> library.fill(map, items));
    }
    return map.target();
  }

  private static long shiftFor(Map<String, Object> settings) {
    return settings.containsKey(CacheLibrary.TICKER) ? 0 : TO_WALL_CLOCK;
  }
}
