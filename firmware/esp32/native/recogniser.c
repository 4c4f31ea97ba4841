/* The recogniser alone, for people's own programs. Part of module.c. */

static standalone *standalone_of(const mp_obj_t *arguments)
{
    return buffer_of(arguments[0], sizeof(standalone), MP_BUFFER_WRITE);
}

static mp_obj_t recogniser_load(size_t count, const mp_obj_t *arguments)
{
    mp_buffer_info_t blob;
    mp_get_buffer_raise(arguments[1], &blob, MP_BUFFER_READ);
    standalone *state = standalone_of(arguments);
    if (!standalone_load(state, blob.buf, blob.len))
        mp_raise_ValueError("the model is damaged, or from a newer myoloop: export and flash again");
    return MP_OBJ_NEW_SMALL_INT(state->model.header->inputs);
}

static mp_obj_t recogniser_step(size_t count, const mp_obj_t *arguments)
{
    standalone *state = standalone_of(arguments);
    if (state->recogniser.model != &state->model)
        mp_raise_ValueError("no model is loaded");
    uint8_t inputs = state->model.header->inputs, bits = adc_bits_of(arguments[2]);
    const uint16_t *counts = buffer_of(arguments[1], 2u * inputs, MP_BUFFER_READ);
    int16_t samples[MYO_MAX_CHANNELS];
    for (uint8_t i = 0; i < inputs; i++) {
        if (counts[i] >> bits)
            mp_raise_ValueError("a count is too large for adc_bits");
        samples[i] = (int16_t)((counts[i] << (MYO_SAMPLE_BITS - bits)) - (MYO_SAMPLE_MAX + 1));
    }
    if (myo_recogniser_step(&state->recogniser, samples) & MYO_EVENT_WINDOW)
        return MP_OBJ_NEW_SMALL_INT(state->recogniser.verdict.decision.label);
    return mp_const_none;
}

static mp_obj_t recogniser_confidence(size_t count, const mp_obj_t *arguments)
{
    return MP_OBJ_NEW_SMALL_INT(standalone_of(arguments)->recogniser.verdict.decision.confidence);
}

static mp_obj_t recogniser_intent(size_t count, const mp_obj_t *arguments)
{
    uint8_t label = standalone_of(arguments)->recogniser.intent.label;
    return label == MYO_NO_CLASS ? mp_const_none : MP_OBJ_NEW_SMALL_INT(label);
}

static mp_obj_t recogniser_locked(size_t count, const mp_obj_t *arguments)
{
    return MP_OBJ_NEW_SMALL_INT(standalone_of(arguments)->recogniser.intent.locked);
}
