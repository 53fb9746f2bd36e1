package io.evenkeel.bridge.internal.keyed;

import com.esotericsoftware.kryo.Kryo;
import com.esotericsoftware.kryo.KryoException;
import com.esotericsoftware.kryo.Serializer;
import com.esotericsoftware.kryo.io.Input;
import com.esotericsoftware.kryo.io.Output;
import com.esotericsoftware.kryo.serializers.CollectionSerializer;
import com.esotericsoftware.kryo.serializers.CompatibleFieldSerializer;
import com.esotericsoftware.kryo.serializers.DefaultSerializers;
import com.esotericsoftware.kryo.serializers.FieldSerializer;
import com.esotericsoftware.kryo.serializers.MapSerializer;
import com.esotericsoftware.kryo.util.DefaultClassResolver;
import com.esotericsoftware.kryo.util.DefaultInstantiatorStrategy;
import io.evenkeel.bridge.StateCodec;
import java.lang.reflect.Modifier;
import java.net.URI;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.storm.Config;
import org.apache.storm.serialization.SerializationFactory;
import org.objenesis.strategy.StdInstantiatorStrategy;

/** The default codec: Kryo, made to refuse the state that it would otherwise copy in part. */
final class KryoCodec<S> implements StateCodec<S> {
  private final Careful kryo = new Careful();

  KryoCodec(Map<String, Object> conf) {
    this(conf, false);
  }

  private KryoCodec(Map<String, Object> conf, boolean stored) {
    if (stored) {
      kryo.setDefaultSerializer(CompatibleFieldSerializer.class);
      kryo.byName = true;
    }
    kryo.setRegistrationRequired(false);
    kryo.setReferences(true);
    kryo.setInstantiatorStrategy(new DefaultInstantiatorStrategy(new StdInstantiatorStrategy()));
    kryo.addDefaultSerializer(UUID.class, new DefaultSerializers.UUIDSerializer());
    kryo.addDefaultSerializer(URI.class, new DefaultSerializers.URISerializer());
    kryo.addDefaultSerializer(Pattern.class, new DefaultSerializers.PatternSerializer());
    kryo.addDefaultSerializer(AtomicLong.class, new DefaultSerializers.AtomicLongSerializer());
    kryo.addDefaultSerializer(
        AtomicInteger.class, new DefaultSerializers.AtomicIntegerSerializer());
    kryo.addDefaultSerializer(
        AtomicBoolean.class, new DefaultSerializers.AtomicBooleanSerializer());
    SerializationFactory.register(kryo, conf.get(Config.TOPOLOGY_KRYO_REGISTER), conf, true);
    SerializationFactory.register(kryo, conf.get(Config.TOPOLOGY_STATE_KRYO_REGISTER), conf, true);
  }

  /**
   * Writes the names of classes and fields, since what reads it may be a later submission, which
   * has registered other classes or added a field.
   */
  static <S> KryoCodec<S> forStore(Map<String, Object> conf) {
    return new KryoCodec<>(conf, true);
  }

  @Override
  public byte[] encode(S state) {
    Output out = new Output(64, -1);
    kryo.writeClassAndObject(out, state);
    return out.toBytes();
  }

  @Override
  @SuppressWarnings("unchecked")
  public S decode(byte[] bytes) {
    return (S) kryo.readClassAndObject(new Input(bytes));
  }

  private static final class Careful extends Kryo {
    /** False while Kryo's constructor registers the primitives, whose ids are fixed. */
    boolean byName;

    @Override
    public int getNextRegistrationId() {
      return byName ? DefaultClassResolver.NAME : super.getNextRegistrationId();
    }

    @Override
    public Serializer<?> getDefaultSerializer(@SuppressWarnings("rawtypes") Class type) {
      Serializer<?> serializer = super.getDefaultSerializer(type);
      if ((serializer instanceof CollectionSerializer || serializer instanceof MapSerializer)
          && ownClasses(type).anyMatch(Careful::hasFields)) {
        return new Refusal();
      }
      // Such a class keeps real data in transient fields, and writes them by hand.
      if (serializer instanceof FieldSerializer<?> fields
          && ownClasses(type).anyMatch(Careful::writesItself)) {
        fields.getFieldSerializerConfig().setSerializeTransient(true);
        fields.updateFields();
      }
      return serializer;
    }

    /** The class and its ancestors, as far as they are not the JDK's. */
    private static Stream<Class<?>> ownClasses(Class<?> type) {
      return Stream.<Class<?>>iterate(
          type, each -> each != null && !each.getName().startsWith("java."), Class::getSuperclass);
    }

    private static boolean hasFields(Class<?> type) {
      return Arrays.stream(type.getDeclaredFields())
          .anyMatch(field -> !Modifier.isStatic(field.getModifiers()));
    }

    private static boolean writesItself(Class<?> type) {
      return Arrays.stream(type.getDeclaredMethods())
          .anyMatch(method -> List.of("writeObject", "writeExternal").contains(method.getName()));
    }
  }

  /** Fails on use, not on registration, since the class may be registered for tuples alone. */
  private static final class Refusal extends Serializer<Object> {
    @Override
    public void write(Kryo kryo, Output out, Object value) {
      throw refusal(value.getClass());
    }

    @Override
    public Object read(Kryo kryo, Input in, Class<?> type) {
      throw refusal(type);
    }

    private static KryoException refusal(Class<?> type) {
      return new KryoException(
          type.getName() + " is a collection with fields of its own, which Kryo would drop");
    }
  }
}
