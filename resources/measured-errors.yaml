# Written by `make validate`. docs/validation.md has the method.
denso-nmc: {laboratory_rmse_soh: 0.059, field_rmse_soh: 0.044, field_life_ratio: 1.276}
gasper-lfp: {laboratory_rmse_soh: 0.057, field_rmse_soh: 0.058, field_life_ratio: 2.695}
gasper-nmc-a: {laboratory_rmse_soh: 0.117, field_rmse_soh: 0.08, field_life_ratio: 2.343}
gasper-nmc-b1: {laboratory_rmse_soh: 0.084, field_rmse_soh: 0.051, field_life_ratio: 1.3}
gasper-nmc-b2: {laboratory_rmse_soh: 0.103, field_rmse_soh: 0.059, field_life_ratio: 2.086}
generic-lfp: {field_rmse_soh: 0.045}
generic-nmc: {field_rmse_soh: 0.048}
lg-hg2: {laboratory_rmse_soh: 0.046, field_rmse_soh: 0.1, field_life_ratio: 0.521}
lg-m50t: {laboratory_rmse_soh: 0.049, field_rmse_soh: 0.047, field_life_ratio: 1.049}
liu-lfp: {laboratory_rmse_soh: 0.085, field_rmse_soh: 0.21, field_life_ratio: 0.273}
liu-nca: {laboratory_rmse_soh: 0.112, field_rmse_soh: 0.069, field_life_ratio: 1.07}
liu-nmc: {laboratory_rmse_soh: 0.1, field_rmse_soh: 0.35, field_life_ratio: 0.256}
muenzel: {laboratory_rmse_soh: 0.1, field_rmse_soh: 0.066, field_life_ratio: 1.625}
naumann-lfp: {laboratory_rmse_soh: 0.018, field_rmse_soh: 0.047, field_life_ratio: 1.017}
samsung-50e: {laboratory_rmse_soh: 0.083, field_rmse_soh: 0.054, field_life_ratio: 1.527}
schmalstieg-nmc: {laboratory_rmse_soh: 0.085, field_rmse_soh: 0.177, field_life_ratio: 0.297}
song: {laboratory_rmse_soh: 0.141, field_rmse_soh: 0.061, field_life_ratio: 2.484}
sony-lfp: {field_rmse_soh: 0.042, field_life_ratio: 1.233}
xu-lmo: {laboratory_rmse_soh: 0.092, field_rmse_soh: 0.058, field_life_ratio: 1.168}
zhao-nmc: {laboratory_rmse_soh: 0.082, field_rmse_soh: 0.061, field_life_ratio: 0.78}
