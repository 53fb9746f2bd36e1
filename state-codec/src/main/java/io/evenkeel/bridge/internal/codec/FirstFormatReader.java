package io.evenkeel.bridge.internal.codec;

import com.esotericsoftware.kryo.Kryo;
import com.esotericsoftware.kryo.KryoException;
import com.esotericsoftware.kryo.Serializer;
import com.esotericsoftware.kryo.io.Input;
import com.esotericsoftware.kryo.serializers.CompatibleFieldSerializer;
import com.esotericsoftware.kryo.serializers.DefaultSerializers;
import com.esotericsoftware.kryo.serializers.FieldSerializer;
import com.esotericsoftware.kryo.util.DefaultClassResolver;
import com.esotericsoftware.kryo.util.DefaultInstantiatorStrategy;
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

/**
 * Reads state that was stored with Kryo's own serializers. Every setting is part of that format.
 */
final class FirstFormatReader {
  private final NamingKryo kryo = new NamingKryo();

  FirstFormatReader(Map<String, Object> conf) {
    kryo.setDefaultSerializer(CompatibleFieldSerializer.class);
    kryo.byName = true;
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

  Object read(byte[] bytes) {
    Input in = new Input(bytes);
    try {
      Object value = kryo.readClassAndObject(in);
      if (in.position() < in.limit()) {
        throw new KryoException("bytes are left over");
      }
      return value;
    } catch (RuntimeException | OutOfMemoryError e) {
      // The second comes of a length that was read at the wrong place.
      throw new KryoException(
          "an earlier release stored it, in a format that cannot skip every field. If you have"
              + " removed a field or a class, put it back until 'evenkeel store list' shows no old"
              + " values. Kryo says: "
              + e.getMessage(),
          e);
    }
  }

  private static final class NamingKryo extends Kryo {
    /** False while Kryo's constructor registers the primitives, whose ids are fixed. */
    boolean byName;

    @Override
    public int getNextRegistrationId() {
      return byName ? DefaultClassResolver.NAME : super.getNextRegistrationId();
    }

    @Override
    public Serializer<?> getDefaultSerializer(@SuppressWarnings("rawtypes") Class type) {
      Serializer<?> serializer = super.getDefaultSerializer(type);
      if (serializer instanceof FieldSerializer<?> fields && writesItself(type)) {
        fields.getFieldSerializerConfig().setSerializeTransient(true);
        fields.updateFields();
      }
      return serializer;
    }

    private static boolean writesItself(Class<?> type) {
      return Stream.<Class<?>>iterate(
              type,
              each -> each != null && !each.getName().startsWith("java."),
              Class::getSuperclass)
          .flatMap(each -> Arrays.stream(each.getDeclaredMethods()))
          .anyMatch(method -> List.of("writeObject", "writeExternal").contains(method.getName()));
    }
  }
}
