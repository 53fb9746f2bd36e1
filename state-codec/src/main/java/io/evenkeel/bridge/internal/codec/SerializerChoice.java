package io.evenkeel.bridge.internal.codec;

import com.esotericsoftware.kryo.Kryo;
import com.esotericsoftware.kryo.KryoException;
import com.esotericsoftware.kryo.KryoSerializable;
import com.esotericsoftware.kryo.Serializer;
import com.esotericsoftware.kryo.SerializerFactory;
import com.esotericsoftware.kryo.io.Input;
import com.esotericsoftware.kryo.io.Output;
import java.io.Serializable;
import java.lang.reflect.Modifier;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.util.DoubleSummaryStatistics;
import java.util.IntSummaryStatistics;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.StringJoiner;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import org.apache.storm.task.GeneralTopologyContext;
import org.apache.storm.task.IErrorReporter;
import org.apache.storm.tuple.Tuple;

/** Picks the serializer for a class to which the topology has given none, or refuses the class. */
final class SerializerChoice implements SerializerFactory<Serializer<?>> {
  /** Kryo's serializers for exactly these classes lose nothing, and are short and fast. */
  private static final Set<Class<?>> STOCK =
      Set.of(
          void.class,
          Class.class,
          BigInteger.class,
          BigDecimal.class,
          Instant.class,
          Duration.class,
          LocalDate.class,
          Optional.class,
          OptionalInt.class,
          OptionalLong.class,
          OptionalDouble.class);

  /** JDK classes that are not serializable, yet hold only data. */
  private static final Set<Class<?>> PLAIN_DATA =
      Set.of(
          Object.class,
          IntSummaryStatistics.class,
          LongSummaryStatistics.class,
          DoubleSummaryStatistics.class,
          StringJoiner.class,
          SplittableRandom.class,
          CRC32.class,
          Map.entry(0, 0).getClass(),
          ByteBuffer.allocate(0).getClass());

  /** Caffeine's, also when shaded. */
  private static final Pattern ASYNC_CACHE =
      Pattern.compile(".*\\.caffeine\\.cache\\..*LocalAsync\\w*Cache.*");

  @Override
  @SuppressWarnings("rawtypes")
  public boolean isSupported(Class type) {
    return !((type.isArray() && !ArraySerializer.handles(type))
        || STOCK.contains(type)
        || Charset.class.isAssignableFrom(type)
        || KryoSerializable.class.isAssignableFrom(type));
  }

  @Override
  @SuppressWarnings({"rawtypes", "unchecked"})
  public Serializer<?> newSerializer(Kryo kryo, Class type) {
    if (type.isArray()) {
      return new ArraySerializer();
    }
    if (type.isEnum()) {
      return new ObjectSerializer(type);
    }
    if (HashTableSerializer.handles(type)) {
      return new HashTableSerializer();
    }
    if (CacheSerializer.handles(type)) {
      return new CacheSerializer(type);
    }
    Optional<String> objection = objection(type);
    return objection.isPresent() ? new Refusal(objection.get()) : new ObjectSerializer(type);
  }

  static boolean isRefused(Kryo kryo, Object value) {
    Serializer<?> serializer = kryo.getSerializer(value.getClass());
    return serializer instanceof Refusal
        || (serializer instanceof LambdaSerializer && !(value instanceof Serializable));
  }

  private static Optional<String> objection(Class<?> type) {
    if (type.isInterface()) {
      return Optional.of("is a dynamic proxy");
    } else if (Stream.of(Tuple.class, GeneralTopologyContext.class, IErrorReporter.class)
        .anyMatch(storms -> storms.isAssignableFrom(type))) {
      return Optional.of("belongs to its task");
    } else if (ASYNC_CACHE.matcher(type.getName()).matches()) {
      return Optional.of("is an asynchronous cache, whose entries other threads complete");
    } else if (PLAIN_DATA.contains(type.getNestHost())) {
      return Optional.empty();
    } else if (JdkAccess.isJdk(type)) {
      return Serializable.class.isAssignableFrom(type)
          ? Optional.empty()
          : Optional.of("is a JDK class that is not serializable");
    } else if (JdkAccess.writeReplace(type) != null) {
      return Optional.empty();
    }
    return ClassLayout.lineage(type).stream()
        .filter(
            level ->
                JdkAccess.isJdk(level)
                    && !Serializable.class.isAssignableFrom(level)
                    && !PLAIN_DATA.contains(level))
        .filter(
            level ->
                ClassLayout.fieldsOf(level)
                    .anyMatch(field -> !Modifier.isTransient(field.getModifiers())))
        .findFirst()
        .map(level -> "extends " + level.getName() + ", which is not serializable");
  }

  /** Fails on use, not on registration, since the class may be registered for tuples alone. */
  private static final class Refusal extends Serializer<Object> {
    private final String reason;

    Refusal(String reason) {
      this.reason = reason;
    }

    @Override
    public void write(Kryo kryo, Output out, Object value) {
      throw new KryoException(value.getClass().getName() + " " + reason);
    }

    @Override
    public Object read(Kryo kryo, Input in, Class<?> type) {
      throw new KryoException(type.getName() + " " + reason);
    }
  }
}
