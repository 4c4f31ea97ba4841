/* Loads the device's model, saves a new one, and stores what was taught.
 * A new model is received, checked and tried in RAM. Storage changes only when it is committed. */
#ifndef MYO_CURRENT_MODEL_H
#define MYO_CURRENT_MODEL_H

#include "../myo_device.h"

/* Each of these four needs the store to be idle. */
void myo_current_model_load(myo_device *device);
void myo_current_model_save(myo_device *device);
void myo_current_model_save_taught(myo_device *device);
void myo_current_model_forget_taught(myo_device *device);

/* Stops using the model in RAM, and makes every output safe. */
void myo_current_model_drop(myo_device *device, uint8_t model_state);

/* Samples this way from now on; the model runs if that is its way. Zero for the model's own. */
void myo_current_model_set_sampling(myo_device *device, uint16_t rate_hz, uint8_t channels);

/* Fits the sample stream to what is wanted and sampled now. */
void myo_current_model_shape_stream(myo_device *device);

/* The model's centroids, which teaching rewrites in place. */
int16_t *myo_current_model_centroids(myo_device *device);

#endif
